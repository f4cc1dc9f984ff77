(** The theorem. [statement], [claim], [claim_true] and [figure_true] are defined in Meaning/, which depends on nothing
    else here. [check] and its [argument] need no reading. *)
From Seqbound Require Import Library.
From Seqbound Require Import Claims.
From Seqbound Require Check.

Theorem soundness : forall (s : statement) (c : claim) argument figure,
  Check.check s c argument = Check.Accepted figure ->
  claim_true s c /\ forall e : Q, figure = Some e -> figure_true s e.
Proof. exact Check.check_claim. Qed.
