(** Clocks, which turn the count of rounds into the variable α. One tick takes α to γα/q. *)
From Seqbound Require Import Library.
From Seqbound Require Export Poly.

Definition clock_fits (c : clock) : bool := match c with Harmonic => true | Geometric g => qlt 0 g && qlt g 1 end.
Definition formula_fits (f : formula) : bool := (0 <? from f)%nat && clock_fits (clock_of f).

Definition same_clock (a b : clock) : bool :=
  match a, b with Harmonic, Harmonic => true | Geometric g, Geometric h => qeq g h | _, _ => false end.

Definition alpha_at (c : clock) (j : nat) : Q :=
  match c with Harmonic => / inject_Z (Z.of_nat j) | Geometric g => qpow g j end.

Definition gamma (c : clock) : Q := match c with Harmonic => 1%Q | Geometric g => g end.
Definition tick_divisor (c : clock) (a : poly) : poly := match c with Harmonic => (p1 + a)%P | Geometric _ => p1 end.
Definition q_at (c : clock) (a : R) : R := match c with Harmonic => 1 + a | Geometric _ => 1 end.

Definition numerator (f : formula) (a : poly) : poly :=
  ∑ i < length (coefficients f), scale (entry (coefficients f) i) (ppow a i).
Definition numerator_at (f : formula) (a : R) : R := ∑ i < length (coefficients f), entry (coefficients f) i * a ^ i.

Definition formula_value (f : formula) (N : nat) : Q :=
  let a := alpha_at (clock_of f) N in
  qsum (seq 0 (length (coefficients f))) (fun i => entry (coefficients f) i * qpow a i)%Q / qpow a (growth f).

(** Whether the first formula is at most the second for every N that the second covers. *)
Definition formula_below (f g : formula) : bool :=
  (from f <=? from g)%nat && (growth f =? growth g)%nat && same_clock (clock_of f) (clock_of g) &&
  all_below (length (coefficients f) + length (coefficients g))
    (fun i => qle (entry (coefficients f) i) (entry (coefficients g) i)).

Fixpoint degree (a : nat) (p : poly) : nat :=
  match p with Const _ => O
    | Node v p q => Nat.max (degree a p) (if (v =? a)%nat then S (degree a q) else degree a q) end.

(** q^m p(γα/q), where α is the variable a, and m is at least the degree of p in it. *)
Fixpoint ticked (c : clock) (a m : nat) (p : poly) : poly :=
  match p with
  | Const k => scale k (ppow (tick_divisor c (var a)) m)
  | Node v p q => ticked c a m p + var v * if (v =? a)%nat then scale (gamma c) (ticked c a (m - 1) q)
    else ticked c a m q
  end.

Lemma alpha_at_ok c j : Q2R (alpha_at c j) = clock_at c j.
Proof. destruct c; cbn [alpha_at clock_at]; reals; now rewrite <- ?INR_IZR_INZ. Qed.
Lemma numerator_ok x f a : eval x (numerator f a) = numerator_at f (eval x a).
Proof. unfold numerator, numerator_at. reals. under i I. now reals. Qed.
Lemma tick_divisor_ok x c a : eval x (tick_divisor c a) = q_at c (eval x a).
Proof. destruct c; cbn [tick_divisor q_at]; now reals. Qed.
#[export] Hint Rewrite alpha_at_ok numerator_ok tick_divisor_ok : real.

Lemma formula_value_ok f N : Q2R (formula_value f N) = formula_at f N.
Proof. unfold formula_value, formula_at. reals. f_equal. under i I. now reals. Qed.

Section Fitting.
Variable c : clock.
Hypothesis fits : clock_fits c = true.

Lemma clock_positive j : (0 < j)%nat -> 0 < clock_at c j.
Proof. intros J. destruct c; cbn in *; [now apply Rinv_0_lt_compat, lt_0_INR|]. tests. fractions. now apply pow_lt. Qed.

Lemma clock_range i j : (0 < i <= j)%nat -> 0 < clock_at c j <= alpha_at c i.
Proof.
  intros [I J]. split; [apply clock_positive; lia|]. reals. pose proof clock_positive as P. destruct c; cbn in *.
  - apply Rinv_le_contravar; auto using lt_0_INR, le_INR.
  - tests. fractions. induction J; [lra|]. cbn. assert (0 < gamma0 ^ m) by (apply P; lia). nra.
Qed.

Lemma clock_tick j : (0 < j)%nat -> 0 < q_at c (clock_at c j) /\
  clock_at c (S j) * q_at c (clock_at c j) = gamma c * clock_at c j.
Proof.
  intros J. pose proof (clock_positive j J). apply lt_0_INR in J.
  destruct c; cbn [clock_at q_at gamma pow] in *; split; try lra. rewrite S_INR. reals. field. lra.
Qed.
End Fitting.

Lemma ticked_ok c a x y p : y a * q_at c (x a) = gamma c * x a -> (forall v, v <> a -> x v = y v) ->
  forall m, (degree a p <= m)%nat -> eval x (ticked c a m p) = q_at c (x a) ^ m * eval y p.
Proof.
  intros T O. induction p; intros m D; cbn [ticked degree] in *; [reals; lra|].
  rewrite eval_add, eval_mul, eval_var, IHp1 by lia. cbn [eval]. destruct (Nat.eqb_spec v a) as [->|V].
  - destruct m; [lia|]. replace (S m - 1)%nat with m by lia. rewrite eval_scale, IHp2 by lia. cbn [pow].
    apply (f_equal (Rmult (q_at c (x a) ^ m * eval y p2))) in T. lra.
  - rewrite IHp2, (O v) by lia. lra.
Qed.

Lemma formula_below_ok f g N : formula_fits f = true -> formula_below f g = true -> (from g <= N)%nat ->
  (from f <= N)%nat /\ formula_at f N <= formula_at g N.
Proof.
  unfold formula_fits, formula_below. intros ? ? L. tests. nats. split; [lia|]. unfold formula_at.
  assert (P : 0 < clock_at (clock_of f) N) by (apply clock_positive; [easy|lia]).
  replace (clock_at (clock_of g) N) with (clock_at (clock_of f) N)
    by (destruct (clock_of f), (clock_of g); cbn in *; try easy; fractions; congruence).
  replace (growth g) with (growth f). apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat, pow_lt|].
  assert (Pad : forall l n a, ∑ i < length l, entry l i * a ^ i = ∑ i < length l + n, entry l i * a ^ i).
  { intros. rewrite seq_app, sum_app, (sum_zero (seq _ n)); [lra|]. intros i I. unfold entry.
    rewrite nth_overflow by in_range. reals. lra. }
  rewrite (Pad _ (length (coefficients g))), (Pad (coefficients g) (length (coefficients f))),
    (Nat.add_comm (length (coefficients g))).
  apply sum_le. intros i I. apply Rmult_le_compat_r; [left; now apply pow_lt|]. apply qle_ok.
  exact (forallb_in _ _ _ H1 I).
Qed.
