(** A semidefinite matrix is a sum of matrices v v†, and so products of such matrices are semidefinite. *)
From Seqbound Require Import Library.
From Seqbound Require Export Sums.

Definition outer {I} (vs : list (I -> C)) (i j : I) : C := ∑ v ∈ vs, v i * conj (v j).
Definition is_outer {I} (M : I -> I -> C) : Prop := exists vs, forall i j, M i j = outer vs i j.
Definition sandwich {I} (l : list I) (M : I -> I -> C) (v : I -> C) : C := ∑ i ∈ l, ∑ j ∈ l, conj (v i) * M i j * v j.

Lemma norm_nonneg a : 0 <= Re (a * conj a). Proof. parts. nra. Qed.

Lemma semidefinite_ext {I} (l : list I) M M' :
  semidefinite l M -> (forall i j, In i l -> In j l -> M i j = M' i j) -> semidefinite l M'.
Proof.
  intros [H P] E. split; [intros; rewrite <- !E; auto|]. intros v. eapply Rle_trans; [apply (P v)|].
  right. f_equal. cunder i Hi. cunder j Hj. now rewrite E.
Qed.

Lemma outer_semidefinite {I} (l : list I) M : is_outer M -> semidefinite l M.
Proof.
  intros [vs E]. apply (semidefinite_ext l (outer vs)); [|auto]. unfold outer. split.
  - intros. cunder v Hv. cring.
  - intros u. replace (Csum l _) with (∑ v ∈ vs, (∑ i ∈ l, conj (u i) * v i) * conj (∑ i ∈ l, conj (u i) * v i))%C.
    { rewrite Re_sum. apply sum_nonneg; intros. apply norm_nonneg. }
    erewrite Csum_ext by (intros; rewrite Csum_conj; apply Csum_mul).
    rewrite Csum_swap. cunder i Hi. rewrite Csum_swap. cunder j Hj. cunder v Hv. cring.
Qed.

Lemma is_outer_ext {I} (M M' : I -> I -> C) : is_outer M -> (forall i j, M i j = M' i j) -> is_outer M'.
Proof. intros [vs E] H. exists vs. intros. now rewrite <- H. Qed.

Lemma outer_one {I} (v : I -> C) : is_outer (fun i j => v i * conj (v j))%C.
Proof. exists [v]. intros. unfold outer. rewrite Csum_cons, Csum_nil. cring. Qed.

Lemma outer_real {I} a : 0 <= a -> is_outer (fun _ _ : I => real a).
Proof.
  intros H%sqrt_sqrt. apply (is_outer_ext _ _ (outer_one (fun _ => real (sqrt a)))). intros. apply C_eq; parts; lra.
Qed.

Lemma outer_reindex {I J} (f : J -> I) M : is_outer M -> is_outer (fun i j => M (f i) (f j)).
Proof. intros [vs E]. exists (map (fun v j => v (f j)) vs). intros. rewrite E. unfold outer. now rewrite Csum_map. Qed.

Lemma outer_transpose {I} (M : I -> I -> C) : is_outer M -> is_outer (fun i j => M j i).
Proof.
  intros [vs E]. exists (map (fun v j => conj (v j)) vs). intros. rewrite E. unfold outer. rewrite Csum_map.
  cunder v Hv. cring.
Qed.

Lemma outer_add {I} (M N : I -> I -> C) : is_outer M -> is_outer N -> is_outer (fun i j => M i j + N i j)%C.
Proof. intros [us E] [vs F]. exists (us ++ vs). intros. rewrite E, F. symmetry. apply Csum_app. Qed.

Lemma outer_sum {I A} (l : list A) (M : A -> I -> I -> C) :
  (forall a, In a l -> is_outer (M a)) -> is_outer (fun i j => ∑ a ∈ l, M a i j)%C.
Proof. induction l; intros H; [now exists []|]. apply (outer_add (M a)); auto with datatypes. Qed.

(** Schur's product theorem. With [outer_reindex] it gives Kronecker products. *)
Lemma outer_mul {I} (M N : I -> I -> C) : is_outer M -> is_outer N -> is_outer (fun i j => M i j * N i j)%C.
Proof.
  intros [us E] [vs F]. exists (flat_map (fun u => map (fun v i => u i * v i)%C vs) us). intros. rewrite E, F.
  unfold outer. rewrite Csum_mul, Csum_flat_map. cunder u Hu. rewrite Csum_map. cunder v Hv. cring.
Qed.

(** The form of a Hermitian matrix, with its last row and column apart. *)
Lemma sandwich_last n M v t : (forall i, (i < n)%nat -> M n i = conj (M i n)) ->
  let b := (∑ i < n, conj (v i) * M i n)%C in
  sandwich (seq 0 (S n)) M (fun i => if (i =? n)%nat then t else v i) =
  (sandwich (seq 0 n) M v + b * t + conj t * conj b + conj t * M n n * t)%C.
Proof.
  intros H b. unfold sandwich. rewrite !Csum_S, Nat.eqb_refl.
  assert (A : forall a b c d a' c', a = (a' + b)%C -> c = c' -> (a + (c + d) = a' + b + c' + d)%C)
    by (intros; subst; cring).
  apply A; unfold b.
  - rewrite Csum_mul_r, <- Csum_add. apply Csum_ext; intros i Hi. nats. rewrite Csum_S. compare_nats. f_equal.
    cunder j Hj. nats. now compare_nats.
  - cunder j Hj. nats. compare_nats. rewrite H by lia. cring.
Qed.

(** Cholesky's method, from the last row up. *)
Theorem cholesky n : forall M, semidefinite (seq 0 n) M ->
  exists vs, forall i j, (i < n)%nat -> (j < n)%nat -> M i j = outer vs i j.
Proof.
  induction n; intros M [H P]; [exists []; lia|].
  assert (Hn : forall i, (i <= n)%nat -> M n i = conj (M i n)) by (intros; apply H; in_range).
  assert (Z : Im (M n n) = 0) by (pose proof (f_equal Im (Hn n (le_n _))) as E; cbn in E; lra).
  set (d := Re (M n n)). set (b := fun v => (∑ i < n, conj (v i) * M i n)%C).
  assert (Q : forall v t, 0 <= Re (sandwich (seq 0 n) M v) + 2 * Re (b v * t) + d * Re (t * conj t)).
  { intros v t. eapply Rle_trans; [apply (P (fun i => if (i =? n)%nat then t else v i))|]. right.
    etransitivity; [apply (f_equal Re), sandwich_last; intros; apply Hn; lia|]. fold (b v). parts. rewrite Z. fold d.
    ring. }
  assert (D : 0 <= d).
  { specialize (Q (fun _ => real 0) (real 1)). unfold sandwich, b in Q.
    rewrite !Csum_zero in Q; [cbn in Q; lra|intros; cring|intros; apply Csum_zero; intros; cring]. }
  (* With the convention 1/0 = 0, a pivot of 0 needs only this: its column is 0. *)
  assert (Column : d = 0 -> forall i, (i <= n)%nat -> M i n = real 0).
  { intros E i Hi. destruct (Nat.eq_dec i n) as [->|]; [now apply C_eq|].
    assert (B : b (fun j => identity j i) = M i n).
    { unfold b, identity. rewrite (Csum_single n i); intros; compare_nats; try lia; cring. }
    specialize (Q (fun j => identity j i)). rewrite B, E in Q. set (s := Re (sandwich _ _ _)) in Q.
    assert (L : forall a, (forall t, 0 <= s + 2 * (a * t)) -> a = 0).
    { intros a A. destruct (Req_dec a 0); [easy|]. specialize (A (- (s + 1) / (2 * a))).
      replace (s + _) with (-1) in A by now field. lra. }
    apply C_eq; apply L; intros t; [specialize (Q (real t))|specialize (Q (complex 0 (- t)))]; revert Q; parts; lra. }
  set (M' := fun i j => (M i j - real (/ d) * (M i n * conj (M j n)))%C).
  destruct (IHn M') as [vs E].
  { split; [intros; unfold M'; rewrite (H i j) by in_range; cring|]. intros v.
    replace (Csum _ _) with (sandwich (seq 0 n) M v - real (/ d) * (b v * conj (b v)))%C.
    - specialize (Q v (real (- / d) * conj (b v))%C). revert Q. parts.
      destruct (Req_dec d 0) as [->|]; [rewrite Rinv_0; lra|]. intros Q. eapply Rle_trans; [exact Q|]. right. now field.
    - unfold sandwich, b, M'. rewrite Csum_conj, Csum_mul, Csum_mul_l, <- Csum_sub. apply Csum_ext; intros.
      rewrite Csum_mul_l, <- Csum_sub. apply Csum_ext; intros. cring. }
  assert (O : is_outer
    (fun i j => outer vs i j * (real (if (i <? n)%nat then 1 else 0) * conj (real (if (j <? n)%nat then 1 else 0)))
                                   + real (/ d) * (M i n * conj (M j n)))%C).
  { apply outer_add; apply outer_mul; try apply outer_one; [now exists vs|]. apply outer_real.
    destruct D as [D| <-]; [left; now apply Rinv_0_lt_compat|rewrite Rinv_0; lra]. }
  destruct O as [ws O]. exists ws. intros i j Hi Hj. rewrite <- O. compare_nats.
  1: rewrite <- E by easy; unfold M'; cring.
  all: try (replace i with n by lia); try (replace j with n by lia); try rewrite (Hn j) by lia.
  all: destruct (Req_dec d 0) as [E0|E0]; [rewrite !(Column E0) by lia; cring|].
  all: apply C_eq; parts; rewrite ?Z; fold d; now field.
Qed.

(** A semidefinite matrix, read at indices that are all in range. *)
Lemma semidefinite_outer {J} n M (f : J -> nat) :
  semidefinite (seq 0 n) M -> (forall j, (f j < n)%nat) -> is_outer (fun i j => M (f i) (f j)).
Proof.
  intros [vs E]%cholesky L. apply (is_outer_ext (fun i j => outer vs (f i) (f j))); [|intros; now rewrite E].
  apply outer_reindex. now exists vs.
Qed.

Lemma semidefinite_add {I} (l : list I) a M N : 0 <= a -> semidefinite l M -> semidefinite l N ->
  semidefinite l (fun i j => real a * M i j + N i j)%C.
Proof.
  intros A [H P] [H' P']. split; [intros; rewrite (H i j), (H' i j) by easy; cring|]. intros v.
  replace (Csum _ _) with (real a * sandwich l M v + sandwich l N v)%C.
  - specialize (P v). specialize (P' v). unfold sandwich. parts. nra.
  - unfold sandwich. rewrite Csum_mul_l, <- Csum_add. apply Csum_ext; intros.
    rewrite Csum_mul_l, <- Csum_add. apply Csum_ext; intros. cring.
Qed.

Lemma semidefinite_sum {I A} (l : list I) (m : list A) w M :
  (forall a, In a m -> 0 <= w a /\ semidefinite l (M a)) -> semidefinite l (fun i j => ∑ a ∈ m, real (w a) * M a i j)%C.
Proof.
  induction m; intros H; [apply outer_semidefinite; now exists []|].
  apply (semidefinite_add l (w a) (M a)); [apply H; now left..|auto with datatypes].
Qed.

Lemma born_nonneg n rho E : semidefinite (seq 0 n) rho -> semidefinite (seq 0 n) E -> 0 <= born (seq 0 n) rho E.
Proof.
  intros [vs V]%cholesky [_ P]. unfold born. replace (Csum _ _) with (∑ v ∈ vs, sandwich (seq 0 n) E v)%C.
  - rewrite Re_sum. apply sum_nonneg; intros. apply P.
  - unfold sandwich. rewrite Csum_swap, (Csum_swap _ _ (fun i j => rho i j * _)%C). cunder j Hj. rewrite Csum_swap.
    cunder i Hi. rewrite V by in_range. unfold outer. cunder v Hv. cring.
Qed.

Lemma semidefinite_diagonal n M i : semidefinite (seq 0 n) M -> (i < n)%nat -> 0 <= Re (M i i) /\ Im (M i i) = 0.
Proof.
  intros [vs V]%cholesky L. rewrite V by easy. unfold outer. rewrite Re_sum, Im_sum.
  split; [apply sum_nonneg|apply sum_zero]; intros; parts; nra.
Qed.
