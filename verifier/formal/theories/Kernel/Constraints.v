(** Constraints, and the derived quantities that some of them define. *)
From Seqbound Require Import Library.
From Seqbound Require Export Hermitian.

Record constraints := { ineqs : list poly; eqs : list poly; mats : list pmatrix }.

Definition holds (x : point) (c : constraints) : Prop :=
  Forall (fun p => 0 <= eval x p) (ineqs c) /\ Forall (fun p => eval x p = 0) (eqs c) /\
    Forall (holds_matrix x) (mats c).

Definition at_least_zero (l : list poly) : constraints := {| ineqs := l; eqs := []; mats := [] |}.
Definition equal_zero (l : list poly) : constraints := {| ineqs := []; eqs := l; mats := [] |}.
Definition of_matrices (l : list pmatrix) : constraints := {| ineqs := []; eqs := []; mats := l |}.
Definition unconstrained := at_least_zero [].

Definition join (a b : constraints) : constraints :=
  {| ineqs := ineqs a ++ ineqs b; eqs := eqs a ++ eqs b; mats := mats a ++ mats b |}.
Infix "&" := join (at level 60, right associativity).
Definition join_all {A} (l : list A) (f : A -> constraints) := fold_right (fun a c => f a & c) unconstrained l.

Definition map_matrix (f : poly -> poly) (M : pmatrix) : pmatrix :=
  {| side := side M; at_place := fun i j => let z := at_place M i j in (f (fst z), f (snd z)) |}.
Definition map_constraints (f : poly -> poly) (c : constraints) : constraints :=
  {| ineqs := map f (ineqs c); eqs := map f (eqs c); mats := map (map_matrix f) (mats c) |}.

Definition matrix_scoped allowed (M : pmatrix) : bool :=
  all_places (side M) (fun i j => let z := at_place M i j in scoped allowed (fst z) && scoped allowed (snd z)).
Definition constraints_scoped allowed (c : constraints) : bool :=
  forallb (scoped allowed) (ineqs c) && forallb (scoped allowed) (eqs c) && forallb (matrix_scoped allowed) (mats c).

Lemma holds_ineqs x l : holds x (at_least_zero l) <-> Forall (fun p => 0 <= eval x p) l.
Proof. unfold holds; cbn. intuition. Qed.
Lemma holds_eqs x l : holds x (equal_zero l) <-> Forall (fun p => eval x p = 0) l.
Proof. unfold holds; cbn. intuition. Qed.
Lemma holds_mats x l : holds x (of_matrices l) <-> Forall (holds_matrix x) l.
Proof. unfold holds; cbn. intuition. Qed.
Lemma holds_nothing x : holds x unconstrained. Proof. now apply holds_ineqs. Qed.
Lemma holds_join x a b : holds x (a & b) <-> holds x a /\ holds x b.
Proof. unfold holds; cbn. rewrite !Forall_app. tauto. Qed.
Lemma holds_join_all {A} x (l : list A) f : holds x (join_all l f) <-> forall a, In a l -> holds x (f a).
Proof.
  rewrite <- Forall_forall. induction l; cbn [join_all fold_right]; [split; auto using holds_nothing|].
  rewrite holds_join, Forall_cons_iff. tauto.
Qed.
#[export] Hint Resolve holds_nothing : core.

Lemma holds_map x y f c : (forall p, eval x (f p) = eval y p) -> holds x (map_constraints f c) <-> holds y c.
Proof.
  intros E. unfold holds, holds_matrix, values, ceval; cbn. rewrite !Forall_map. cbn.
  assert (S : forall A (P Q : A -> Prop) l, (forall a, P a = Q a) -> Forall P l = Forall Q l)
    by (intros; f_equal; now extensionality a).
  erewrite (S _ _ _ (ineqs c)), (S _ _ _ (eqs c)), (S _ _ _ (mats c)); [reflexivity|..]; intros; cbn; rewrite ?E;
    try easy.
  f_equal. extensionality i; extensionality j. now rewrite !E.
Qed.

Lemma Forall_tested {A} (f : A -> bool) (P Q : A -> Prop) l :
  forallb f l = true -> Forall P l -> (forall a, f a = true -> P a -> Q a) -> Forall Q l.
Proof. rewrite forallb_forall, !Forall_forall. auto. Qed.

Lemma holds_agree allowed x y c : constraints_scoped allowed c = true -> agree allowed x y -> holds x c -> holds y c.
Proof.
  unfold constraints_scoped. intros H A (I & E & M). tests.
  split; [|split]; (eapply Forall_tested; [eassumption..|]); cbn beta.
  1, 2: intros p S; now rewrite (scoped_ok _ _ _ _ S A).
  intros G S P. apply (semidefinite_ext _ _ _ P). intros i j Hi Hj. pose proof (all_places_at _ _ _ _ S Hi Hj) as T.
  cbn in T. tests. apply C_eq; eapply scoped_ok; eauto.
Qed.

Inductive operation := OpRoot | OpQuotient | OpMaximum | OpMinimum.

Definition operates (o : operation) (a b y : R) : Prop :=
  match o with
  | OpRoot => 0 <= a /\ y = sqrt a | OpQuotient => b <> 0 /\ y = a / b
  | OpMaximum => y = Rmax a b | OpMinimum => y = Rmin a b
  end.

(** A variable whose value is an operation on two polynomials. *)
Record derived := Derived { variable : nat; op : operation; left_of : poly; right_of : poly }.

Definition defines (x : point) (d : derived) :=
  operates (op d) (eval x (left_of d)) (eval x (right_of d)) (x (variable d)).
Definition map_derived (f : poly -> poly) (d : derived) := Derived (variable d) (op d) (f (left_of d)) (f (right_of d)).

(** What a proof may assume of a derived quantity. *)
Definition definition (d : derived) : constraints :=
  let '(y, a, b) := (var (variable d), left_of d, right_of d) in
  match op d with
  | OpRoot => at_least_zero [y] & equal_zero [y * y - a]
  | OpQuotient => equal_zero [b * y - a]
  | OpMaximum => at_least_zero [y - a; y - b] & equal_zero [(y - a) * (y - b)]
  | OpMinimum => at_least_zero [a - y; b - y] & equal_zero [(a - y) * (b - y)]
  end%P.

Lemma definition_holds x d : defines x d -> holds x (definition d).
Proof.
  unfold defines, definition.
  destruct (op d); cbn [operates]; rewrite ?holds_join, ?holds_ineqs, holds_eqs, ?Forall_cons_iff;
    reals; [intros [A ->]|intros [A ->]|intros ->|intros ->]; repeat split; auto using sqrt_pos.
  1: rewrite sqrt_sqrt; lra. 1: now field.
  all: unfold Rmax, Rmin; destruct Rle_dec; lra.
Qed.

(** Derived quantities in the order in which they are computed, and constraints that may mention them. *)
Record stage := Stage { quantities : list derived; demands : constraints }.

Definition no_stage := Stage [] unconstrained.
Definition passes (x : point) (s : stage) : Prop := Forall (defines x) (quantities s) /\ holds x (demands s).
Definition assumed (s : stage) : constraints := join_all (quantities s) definition & demands s.

Definition stage_scoped allowed (s : stage) : bool :=
  forallb (fun d => allowed (variable d) && scoped allowed (left_of d) && scoped allowed (right_of d)) (quantities s) &&
  constraints_scoped allowed (demands s).

Lemma passes_nothing x : passes x no_stage. Proof. split; cbn; auto. Qed.
#[export] Hint Resolve passes_nothing : core.

Lemma assumed_holds x s : passes x s -> holds x (assumed s).
Proof. intros [D H]. rewrite Forall_forall in D. apply holds_join.
  split; [apply holds_join_all|]; auto using definition_holds. Qed.

Lemma passes_agree allowed x y s : stage_scoped allowed s = true -> agree allowed x y -> passes x s -> passes y s.
Proof.
  intros [H H']%andb_prop A [D C]. split; [|eauto using holds_agree]. apply (Forall_tested _ _ _ _ H D). intros d S.
  tests. unfold defines. now rewrite !(scoped_ok allowed x y), A.
Qed.

(** Variables, each with the list of its values. *)
Definition listings := list (nat * list Q).
Definition listed (x : point) (l : listings) : Prop := Forall (fun e => exists c, In c (snd e) /\ x (fst e) = Q2R c) l.

Lemma listed_agree allowed x y l : forallb (fun e => allowed (fst e)) l = true -> agree allowed x y -> listed x l ->
  listed y l.
Proof. intros H A L. apply (Forall_tested _ _ _ _ H L). intros e S. now rewrite A. Qed.

Definition without (v : nat) (l : listings) : listings := filter (fun e => negb (fst e =? v)%nat) l.

Lemma listed_without x v l : listed x l -> listed x (without v l).
Proof. apply incl_Forall, incl_filter. Qed.

Lemma listed_lookup x l v cs : listed x l -> lookup l v = Some cs -> exists c, In c cs /\ x v = Q2R c.
Proof. intros L I%lookup_in. exact (proj1 (Forall_forall _ _) L _ I). Qed.
