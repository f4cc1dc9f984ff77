(** Lists what the theorem rests on. *)
From Seqbound Require Import Soundness.

Print Assumptions soundness.
