(** The parts of Coq's standard library that every file opens first. *)
From Coq Require Export Bool List QArith Qreals Reals Lia Lra FunctionalExtensionality.
Export ListNotations.
