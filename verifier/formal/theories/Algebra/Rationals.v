(** Arithmetic on fractions. Sums and products are not reduced, since most have equal denominators. *)
From Seqbound Require Import Library.
From Seqbound Require Export Sums.

Definition qzero (a : Q) : bool := (Qnum a =? 0)%Z.
Definition qone (a : Q) : bool := (Qnum a =? Zpos (Qden a))%Z.
Definition qle (a b : Q) : bool := Qle_bool a b.
Definition qlt (a b : Q) : bool := negb (qle b a).
Definition qeq (a b : Q) : bool := qle a b && qle b a.
Definition qmax (a b : Q) : Q := if qle a b then b else a.
Definition qmin (a b : Q) : Q := if qle a b then a else b.

(** Over the least common denominator. *)
Definition qadd (a b : Q) : Q :=
  if (Qden a =? Qden b)%positive then Qmake (Qnum a + Qnum b) (Qden a) else
  let g := Z.gcd (Zpos (Qden a)) (Zpos (Qden b)) in
  let u := (Zpos (Qden b) / g)%Z in
  Qmake (Qnum a * u + Qnum b * (Zpos (Qden a) / g)) (Z.to_pos (Zpos (Qden a) * u)).

Definition qsub (a b : Q) : Q := qadd a (- b).

(** In lowest terms. *)
Definition qred (a : Q) : Q :=
  let g := Z.gcd (Qnum a) (Zpos (Qden a)) in Qmake (Qnum a / g) (Z.to_pos (Zpos (Qden a) / g)).

Fixpoint qpow (a : Q) (n : nat) : Q := match n with O => 1%Q | S n => (a * qpow a n)%Q end.
Definition qsum {A} (l : list A) (f : A -> Q) : Q := fold_right (fun a s => qadd (f a) s) 0%Q l.

(** The root of a fraction that is the square of one: sqrt(p/q) = sqrt(pq)/q. *)
Definition qroot (a : Q) : option Q :=
  let r := Qmake (Z.sqrt (Qnum a * Zpos (Qden a))) (Qden a) in if qle 0 r && qeq (r * r) a then Some r else None.

Lemma Q2R_0 : Q2R 0 = 0. Proof. unfold Q2R; cbn; lra. Qed.
Lemma Q2R_1 : Q2R 1 = 1. Proof. unfold Q2R; cbn; lra. Qed.
Lemma Q2R_Z z : Q2R (inject_Z z) = IZR z. Proof. unfold Q2R; cbn; lra. Qed.

Lemma qadd_ok a b : Q2R (qadd a b) = a + b.
Proof.
  rewrite <- Q2R_plus. apply Qeq_eqR. destruct a as [a p], b as [b q]. unfold qadd, Qeq, Qplus; cbn [Qnum Qden].
  destruct (Pos.eqb_spec p q) as [->|_]; cbn [Qnum Qden]; rewrite Pos2Z.inj_mul; [ring|].
  destruct (Z.gcd_divide_l (Zpos p) (Zpos q)) as [u U], (Z.gcd_divide_r (Zpos p) (Zpos q)) as [v V].
  pose proof (Z.gcd_nonneg (Zpos p) (Zpos q)). revert U V H. generalize (Z.gcd (Zpos p) (Zpos q)). intros g U V G.
  assert (0 < g)%Z by (destruct (Z.eq_dec g 0) as [->|]; lia). assert (0 < v)%Z by nia. assert (0 < u)%Z by nia.
  rewrite U, V, !Z.div_mul, Z2Pos.id by nia. ring.
Qed.

Lemma qred_ok a : Q2R (qred a) = a.
Proof.
  apply Qeq_eqR. destruct a as [a p]. unfold qred, Qeq; cbn [Qnum Qden].
  destruct (Z.gcd_divide_l a (Zpos p)) as [u U], (Z.gcd_divide_r a (Zpos p)) as [v V].
  pose proof (Z.gcd_nonneg a (Zpos p)). revert U V H. generalize (Z.gcd a (Zpos p)). intros g U V G.
  assert (0 < g)%Z by (destruct (Z.eq_dec g 0) as [->|]; lia). rewrite U, V, !Z.div_mul, Z2Pos.id by nia. ring.
Qed.

Lemma qsub_ok a b : Q2R (qsub a b) = a - b.
Proof. unfold qsub. now rewrite qadd_ok, Q2R_opp. Qed.
Lemma qpow_ok a n : Q2R (qpow a n) = a ^ n.
Proof. induction n; cbn [qpow pow]; [apply Q2R_1|]. now rewrite Q2R_mult, IHn. Qed.
Lemma qsum_ok {A} (l : list A) f : Q2R (qsum l f) = ∑ a ∈ l, Q2R (f a).
Proof. induction l; [apply Q2R_0|]. rewrite sum_cons, <- IHl. apply qadd_ok. Qed.

Lemma qle_spec a b : BoolSpec (Q2R a <= Q2R b) (Q2R b < Q2R a) (qle a b).
Proof.
  unfold qle. destruct (Qle_bool a b) eqn:E; constructor; [now apply Qle_Rle, Qle_bool_iff|].
  apply Qlt_Rlt, Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.
Lemma qle_ok a b : qle a b = true -> a <= b. Proof. now destruct (qle_spec a b). Qed.
Lemma qlt_ok a b : qlt a b = true -> a < b. Proof. unfold qlt. now destruct (qle_spec b a). Qed.
Lemma qeq_ok a b : qeq a b = true -> Q2R a = Q2R b.
Proof. unfold qeq; intros; tests. apply Rle_antisym; now apply qle_ok. Qed.
Lemma qmax_ok a b : Q2R (qmax a b) = Rmax a b.
Proof. unfold qmax, Rmax. destruct (qle_spec a b), Rle_dec; lra. Qed.
Lemma qmin_ok a b : Q2R (qmin a b) = Rmin a b.
Proof. unfold qmin, Rmin. destruct (qle_spec a b), Rle_dec; lra. Qed.

Lemma qzero_spec a : BoolSpec (Q2R a = 0) (Q2R a <> 0) (qzero a).
Proof.
  unfold qzero. rewrite <- Q2R_0. destruct (Z.eqb_spec (Qnum a) 0); constructor.
  - apply Qeq_eqR. unfold Qeq; cbn; lia.
  - intros E%eqR_Qeq. unfold Qeq in E; cbn in E; lia.
Qed.
Lemma qzero_ok a : qzero a = true -> Q2R a = 0. Proof. now destruct (qzero_spec a). Qed.
Lemma qone_ok a : qone a = true -> Q2R a = 1.
Proof. intros E%Z.eqb_eq. rewrite <- Q2R_1. apply Qeq_eqR. unfold Qeq; cbn [Qnum Qden]; lia. Qed.

Lemma qinv_ok a : Q2R (/ a) = / a.
Proof.
  destruct (Qeq_dec a 0) as [E|E]; [|now apply Q2R_inv].
  rewrite (Qeq_eqR _ _ E), (Qeq_eqR (/ a) 0), Q2R_0, Rinv_0 by now rewrite E. easy.
Qed.
Lemma qdiv_ok a b : Q2R (a / b) = a / b.
Proof. unfold Qdiv. now rewrite Q2R_mult, qinv_ok. Qed.

#[export] Hint Rewrite Q2R_0 Q2R_1 Q2R_Z qadd_ok qsub_ok qred_ok qpow_ok qmax_ok qmin_ok qdiv_ok qinv_ok Q2R_mult
  Q2R_opp @qsum_ok : real.

(** Computes the real value of each fraction and polynomial in the goal, or in a hypothesis. *)
Tactic Notation "reals" := autorewrite with real.
Tactic Notation "reals" "in" hyp(H) := autorewrite with real in H.

(** Turns each passed comparison of fractions into one of real numbers. *)
Ltac fractions := repeat match goal with
  | H : qle _ _ = true |- _ => apply qle_ok in H; reals in H
  | H : qlt _ _ = true |- _ => apply qlt_ok in H; reals in H
  | H : qeq _ _ = true |- _ => apply qeq_ok in H; reals in H
  | H : qone _ = true |- _ => apply qone_ok in H; reals in H
  | H : qzero _ = true |- _ => apply qzero_ok in H; reals in H
  end.

Lemma qroot_ok a r : qroot a = Some r -> Q2R r = sqrt a.
Proof.
  unfold qroot. generalize (Qmake (Z.sqrt (Qnum a * Zpos (Qden a))) (Qden a)). intros s H. passed H E.
  injection H as <-. tests. fractions. rewrite <- H0. now rewrite sqrt_square.
Qed.

(** Numbers that are at least 0 and sum to 1. *)
Definition is_distribution (l : list Q) : bool := forallb (qle 0) l && qone (qsum l (fun q => q)).

Lemma distribution_ok l : is_distribution l = true -> (forall i, 0 <= entry l i) /\ ∑ i < length l, Q2R (entry l i) = 1.
Proof.
  unfold is_distribution; intros; tests. fractions. split; [|now rewrite (sum_nth l 0%Q) in H0].
  intros i. rewrite <- Q2R_0. now apply qle_ok, forallb_nth.
Qed.
