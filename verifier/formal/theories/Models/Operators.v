(** Traces of products, and the constant matrices of a statement. *)
From Seqbound Require Import Library.
From Seqbound Require Export Plain Referees.

Definition same (d : nat) (A B : matrix) : Prop := forall i j, In i (seq 0 d) -> In j (seq 0 d) -> A i j = B i j.
Definition cmatrix := nat -> nat -> cpoly.
Definition at_point (x : point) (M : cmatrix) : matrix := fun i j => ceval x (M i j).
Definition sized (d : nat) (M : cmatrix) : pmatrix := {| side := d; at_place := M |}.

(** tr(AB). *)
Definition pairing (d : nat) (A B : matrix) : C := ∑ i < d, ∑ j < d, A i j * B j i.
Definition cpairing (d : nat) (A B : cmatrix) : cpoly :=
  csum (seq 0 d) (fun i => csum (seq 0 d) (fun j => cmul (A i j) (B j i))).

Lemma cpairing_ok x d A B : ceval x (cpairing d A B) = pairing d (at_point x A) (at_point x B).
Proof. unfold cpairing, pairing. reals. cunder i I. reals. cunder j J. now reals. Qed.

Lemma born_pairing d A B : born (seq 0 d) A B = Re (pairing d A B). Proof. reflexivity. Qed.

Lemma pairing_same d A A' B : same d A A' -> pairing d A B = pairing d A' B.
Proof. intros S. unfold pairing. cunder i I. cunder j J. now rewrite S. Qed.
Lemma born_same d A A' B : same d A A' -> born (seq 0 d) A B = born (seq 0 d) A' B.
Proof. intros S. apply (f_equal Re), pairing_same, S. Qed.

Lemma pairing_comm d A B : pairing d A B = pairing d B A.
Proof. unfold pairing. rewrite Csum_swap. cunder i I. cunder j J. cring. Qed.

Lemma pairing_sum {X} d (l : list X) A B : pairing d (fun i j => ∑ a ∈ l, A a i j)%C B = (∑ a ∈ l, pairing d (A a) B)%C.
Proof. unfold pairing. rewrite (Csum_swap l). cunder i I. rewrite (Csum_swap l). cunder j J. apply Csum_mul_r. Qed.

Lemma pairing_scale d c A B : pairing d (fun i j => c * A i j)%C B = (c * pairing d A B)%C.
Proof. unfold pairing. cunder i I. cunder j J. cring. Qed.

Lemma born_mix {X} d (l : list X) w A B :
  born (seq 0 d) (fun i j => ∑ a ∈ l, real (w a) * A a i j)%C B = ∑ a ∈ l, w a * born (seq 0 d) (A a) B.
Proof. rewrite born_pairing, pairing_sum, Re_sum. under a I. rewrite pairing_scale, born_pairing. parts. lra. Qed.

Lemma born_comm d A B : born (seq 0 d) A B = born (seq 0 d) B A.
Proof. apply (f_equal Re), pairing_comm. Qed.

Lemma born_mix_r {X} d (l : list X) w A B :
  born (seq 0 d) B (fun i j => ∑ a ∈ l, real (w a) * A a i j)%C = ∑ a ∈ l, w a * born (seq 0 d) B (A a).
Proof. rewrite born_comm, born_mix. under a I. now rewrite born_comm. Qed.

Lemma pairing_tensor n d A B A' B' : pairing (n * d) (tensor d A B) (tensor d A' B') =
  (pairing n A A' * pairing d B B')%C.
Proof.
  unfold pairing. rewrite Csum_digits, Csum_mul. cunder I HI. apply Csum_ext. intros i Hi.
  rewrite Csum_digits, Csum_mul. cunder J HJ. cunder j Hj.
  unfold tensor. rewrite !digit_high, !digit_low by in_range. cring.
Qed.

Definition hermitian (d : nat) (A : matrix) : Prop := forall i j, In i (seq 0 d) -> In j (seq 0 d) ->
  A j i = conj (A i j).

Lemma pairing_real d A B : hermitian d A -> hermitian d B -> pairing d A B = real (born (seq 0 d) A B).
Proof.
  intros HA HB. assert (E : conj (pairing d A B) = pairing d A B).
  { unfold pairing. rewrite (Csum_swap _ _ (fun i j => A i j * B j i)%C) at 2. cunder i I. cunder j J.
    rewrite (HA i j), (HB i j) by easy. cring. }
  apply (f_equal Im) in E. apply C_eq; [easy|]. revert E. parts. lra.
Qed.

Lemma density_same d A B : density (seq 0 d) A -> same d A B -> density (seq 0 d) B.
Proof. intros [S T] E. split; [now apply (semidefinite_ext _ _ _ S)|]. rewrite <- T. under i I. now rewrite E. Qed.

(** Some term of a weighted mean is at least the mean. *)
Lemma some_best {X} (l : list X) w a : (forall e, In e l -> 0 <= w e /\ (w e = 0 -> a e = 0)) -> sum l w = 1 ->
  exists e, In e l /\ 0 < w e /\ sum l a * w e <= a e.
Proof.
  intros W One. set (t := sum l a).
  assert (D : (exists e, In e l /\ 0 < w e /\ t * w e <= a e) \/ (sum l w = 0 /\ sum l a = 0) \/
    (0 < sum l w /\ sum l a < t * sum l w)).
  { clearbody t. clear One. induction l as [|e l IH]; [right; now left|]. rewrite !sum_cons.
    destruct IH as [(f & ? & ?)|IH]; [auto with datatypes|left; exists f; cbn; auto|].
    destruct (W e (or_introl eq_refl)) as [[P|Z] A].
    - destruct (Rle_dec (t * w e) (a e)); [left; exists e; cbn; auto|do 2 right; destruct IH as [[-> ->]|]; lra].
    - right. rewrite A, <- Z by auto. lra. }
  destruct D as [|D]; [easy|]. rewrite One in D. unfold t in D. lra.
Qed.

Lemma mixture_best d P rho G : mixture d P rho -> exists sigma, P sigma /\
  born (seq 0 d) rho G <= born (seq 0 d) sigma G.
Proof.
  intros (l & All & One & E). rewrite Forall_forall in All.
  destruct (some_best l fst (fun e => fst e * born (seq 0 d) (snd e) G)) as (e & I & W & B); [|easy|].
  { intros e I. split; [now apply All|intros ->; lra]. }
  exists (snd e). split; [now apply All|].
  rewrite (born_same _ _ (fun i j => ∑ e ∈ l, real (fst e) * snd e i j)%C), born_mix; [nra|].
  intros i j ? ?. apply E; in_range.
Qed.

Lemma mixture_one d (P : matrix -> Prop) rho : P rho -> mixture d P rho.
Proof.
  intros H. exists [(1, rho)]. split; [constructor; [split; [cbn; lra|easy]|easy]|].
  split; [rewrite sum_cons, sum_nil; cbn; lra|]. intros. rewrite Csum_cons, Csum_nil. cbn [fst snd]. cring.
Qed.

Lemma mixture_density d (P : matrix -> Prop) rho : (forall s, P s -> density (seq 0 d) s) -> mixture d P rho ->
  density (seq 0 d) rho.
Proof.
  intros D (l & All & One & E). rewrite Forall_forall in All.
  apply (density_same _ (fun i j => ∑ e ∈ l, real (fst e) * snd e i j)%C);
    [split|intros i j ? ?; symmetry; apply E; in_range].
  - apply (semidefinite_sum _ l fst snd). intros e [? []%D]%All. now split.
  - erewrite sum_ext by (intros; apply Re_sum). rewrite sum_swap, <- One. apply sum_ext. intros e [_ [_ T]%D]%All.
    transitivity (fst e * ∑ i < d, Re (snd e i i)); [under i I; parts|rewrite T]; lra.
Qed.

Definition of_amplitude (z : amplitude) : cpoly := (Const (fst z), Const (snd z)).
Definition constant_matrix (m : rows) : cmatrix := fun i j => of_amplitude (nth j (nth i m []) (0%Q, 0%Q)).

Lemma constant_matrix_ok x m i j : ceval x (constant_matrix m i j) = of_rows m i j. Proof. reflexivity. Qed.
#[export] Hint Rewrite constant_matrix_ok : real.

Definition is_positive (d : nat) (m : rows) : bool :=
  (length m =? d)%nat && forallb (fun row => length row =? d)%nat m && is_semidefinite (sized d (constant_matrix m)).
Definition is_state_matrix (d : nat) (m : rows) : bool :=
  is_positive d m && peq (∑ i < d, fst (constant_matrix m i i)) p1.

Lemma is_positive_ok d m : is_positive d m = true -> semidefinite (seq 0 d) (of_rows m).
Proof. intros [_ H]%andb_prop. exact (is_semidefinite_ok (fun _ => 0) _ H). Qed.

Lemma is_state_matrix_ok d m : is_state_matrix d m = true -> density (seq 0 d) (of_rows m).
Proof. intros [P%is_positive_ok T%(peq_ok (fun _ => 0))]%andb_prop. now rewrite eval_sum, eval_p1 in T. Qed.

(** Whether n matrices are semidefinite and sum to the identity. *)
Definition is_povm (d n : nat) (E : nat -> cmatrix) : bool :=
  all_below n (fun u => is_semidefinite (sized d (E u))) &&
  all_places d (fun i j => ceq (csum (seq 0 n) (fun u => E u i j)) (cidentity i j)).

Lemma is_povm_ok x d n E rho : is_povm d n E = true -> density (seq 0 d) rho ->
  (forall u, (u < n)%nat -> 0 <= born (seq 0 d) rho (at_point x (E u))) /\
    ∑ u < n, born (seq 0 d) rho (at_point x (E u)) = 1.
Proof.
  intros [P S]%andb_prop [Rho T].
  split; [intros u U; apply born_nonneg; [easy|exact (is_semidefinite_ok x _ (all_below_at _ _ _ P U))]|].
  erewrite sum_ext by (intros; apply born_comm). unfold born. rewrite <- Re_sum. fold (pairing d).
  change (Re (∑ u < n, pairing d (at_point x (E u)) rho) = 1).
  rewrite <- pairing_sum, (pairing_same _ _ identity), <- T.
  - unfold pairing, identity. rewrite Re_sum. under i I. nats. f_equal.
    rewrite (Csum_single d i); intros; compare_nats; try lia; cring.
  - intros i j I J. pose proof (ceq_ok x _ _ (all_places_at _ _ _ _ S I J)) as H. now reals in H.
Qed.
