(** Both bounds on the chance that a biseparable state passes a protocol, whose operator is M. *)
From Seqbound Require Import Library.
From Seqbound Require Export Target.

Record product := Product { part : nat; first_ket : list amplitude; second_ket : list amplitude }.
Record bipartitions := Bipartitions { multipliers : list (Q * list Q); reaching : option product }.

(** The lists of n bits, in the order of the numbers that they spell from the lowest bit. *)
Fixpoint masks (n : nat) : list (list bool) :=
  match n with O => [[]] | S n => flat_map (fun l => [false :: l; true :: l]) (masks n) end.

Lemma in_masks l : In l (masks (length l)).
Proof. induction l as [|[] l]; [now left|..]; apply in_flat_map; exists l; cbn; auto. Qed.

Lemma masks_length n : forall l, In l (masks n) -> length l = n.
Proof. induction n; [now intros l [<-|[]]|]. intros l (m & I%IHn & [<-|[<-|[]]])%in_flat_map; cbn; lia. Qed.

Section Parts.
Variables (d : nat) (A : nat -> bool).
Let B k := negb (A k).

(** The level of N systems whose two parts have the levels a and b. *)
Fixpoint whole (N a b : nat) : nat :=
  match N with O => 0 | S k => if A k then whole k (a / d) b * d + a mod d else whole k a (b / d) * d + b mod d end%nat.

Definition partial_transpose {X} (N : nat) (M : nat -> nat -> X) (I J : nat) : X :=
  M (whole N (level d A N J) (level d B N I)) (whole N (level d A N I) (level d B N J)).

Hypothesis D : (0 < d)%nat.

Lemma whole_range N : forall a b, (whole N a b < d ^ N)%nat.
Proof. induction N; intros; cbn [whole Nat.pow]; [lia|]. rewrite (Nat.mul_comm d).
  destruct (A N); apply digits_range; auto; apply Nat.mod_upper_bound; lia. Qed.

Lemma level_range P N : forall I, (level d P N I < levels d P N)%nat.
Proof. induction N; intros; cbn [level levels]; [lia|]. destruct (P N); [|easy]. apply digits_range; auto.
  apply Nat.mod_upper_bound. lia. Qed.

Lemma sum_by_parts N : forall f : nat -> nat -> C,
  (∑ I < d ^ N, f (level d A N I) (level d B N I) = ∑ a < levels d A N, ∑ b < levels d B N, f a b)%C.
Proof.
  induction N; intros f; cbn [Nat.pow level levels]; [cbn [seq]; rewrite !Csum_cons, !Csum_nil; cring|].
  rewrite Nat.mul_comm, Csum_digits. unfold B at 1 4. destruct (A N); cbn [negb].
  - rewrite Csum_digits. erewrite (Csum_ext (seq 0 (levels d A N))) by (intros; apply Csum_swap). rewrite <- IHN.
    cunder I HI. cunder i Hi. now rewrite digit_high, digit_low by in_range.
  - erewrite (Csum_ext (seq 0 (levels d A N))) by (intros; apply Csum_digits). rewrite <- IHN.
    cunder I HI. cunder i Hi. now rewrite digit_high, digit_low by in_range.
Qed.

Lemma product_trace N sigma : product_across d N A sigma -> density (seq 0 (d ^ N)) sigma.
Proof.
  intros (u & v & [U Tu] & [V Tv] & ->). fold B in V, Tv |- *. split.
  - apply outer_semidefinite, outer_mul; eapply semidefinite_outer; eauto using level_range.
  - rewrite <- Re_sum, (sum_by_parts N (fun a b => u a a * v b b)%C), <- Csum_mul. parts.
    rewrite !Re_sum, Tu, Tv, Im_sum, sum_zero; [lra|].
    intros a I. apply (semidefinite_diagonal _ _ _ U). in_range.
Qed.

(** On a product, the partial transpose of Q acts as Q does on another product. *)
Lemma transpose_nonneg N sigma Q : product_across d N A sigma -> semidefinite (seq 0 (d ^ N)) Q ->
  0 <= born (seq 0 (d ^ N)) sigma (partial_transpose N Q).
Proof.
  intros (u & v & [[us U]%cholesky _] & [[vs V]%cholesky _] & ->) S. fold B in V |- *. unfold born, partial_transpose.
  rewrite (sum_by_parts N (fun a b => ∑ J < d ^ N, u a (level d A N J) * v b (level d B N J) * Q
    (whole N a (level d B N J)) (whole N (level d A N J) b))%C).
  set (K := fun p q : nat * nat =>
    (outer us (fst p) (fst q) * outer vs (snd q) (snd p) * Q (whole N (fst p) (snd p)) (whole N (fst q) (snd q)))%C).
  assert (O : is_outer K).
  { apply outer_mul;
      [apply outer_mul|apply (semidefinite_outer _ _ (fun p => whole N (fst p) (snd p)) S); intros; apply whole_range].
    - apply (outer_reindex fst). now exists us.
    - apply (outer_transpose (fun p q => outer vs (snd p) (snd q))), (outer_reindex snd). now exists vs. }
  eapply Rle_trans;
    [apply (proj2 (outer_semidefinite (list_prod (seq 0 (levels d A N)) (seq 0 (levels d B N))) _ O)
    (fun _ => real 1))|].
  right. f_equal. rewrite Csum_prod. apply Csum_ext. intros a Ha. erewrite Csum_ext by (intros; apply Csum_prod).
  erewrite (Csum_ext _ (fun b => Csum (seq 0 (d ^ N)) _))
    by (intros b _; apply (sum_by_parts N (fun c e => u a c * v b e * Q (whole N a e) (whole N c b))%C)).
  rewrite Csum_swap, (Csum_swap (seq 0 (levels d B N))). apply Csum_ext. intros c Hc. rewrite Csum_swap. cunder b Hb.
  cunder e He.
  unfold K. cbn [fst snd]. rewrite U, V by in_range. cring.
Qed.
End Parts.

Section Rule.
Variables (r : referee) (decision : referee_step) (N : nat).
Let d := dimension r.
Let T := length (memory_start r).

Fixpoint joint_table (E : nat -> ceffects) (k : nat) : nat -> cmatrix :=
  match k with
  | O => fun u _ _ => creal (Const (entry (memory_start r) u))
  | S j => let (before, step) := (joint_table E j, E j) in
      memo (if (k =? N)%nat then 1 else T) (fun u => tabulated (d ^ k) (fun I J =>
        csum (seq 0 T) (fun t => cmul (before t (I / d) (J / d))%nat (step t u (I mod d) (J mod d))%nat)))
  end.

Definition decomposes (M : cmatrix) (upper : Q) (l : list bool) (multiplier : Q * list Q) : bool :=
  let n := (d ^ N)%nat in
  let Q := tabulated n (at_place (listed_hermitian n (map (fun c => Const (fst multiplier * c)) (snd multiplier)))) in
  (length (snd multiplier) =? n * n)%nat && is_semidefinite (sized n Q) &&
  is_semidefinite (sized n (tabulated n (fun I J =>
    csub (csub (cmul (creal (Const upper)) (cidentity I J)) (M I J))
      (partial_transpose d (fun k => nth k l false) N Q I J)))).

(** The state of a ket, if its entries are as many as the levels and not all 0. *)
Definition normalised (n : nat) (ket : list amplitude) : option cmatrix :=
  let z i := of_amplitude (nth i ket (0%Q, 0%Q)) in
  do norm <- constant (∑ i < n, fst (cmul (z i) (cconj (z i))));
  if (length ket =? n)%nat &&
  qlt 0 norm then Some (tabulated n (fun i j => cmul (creal (Const (/ norm))) (cmul (z i) (cconj (z j))))) else None.

Definition product_reaches (M : cmatrix) (lower : Q) (p : product) : bool :=
  given l <- nth_error (masks (N - 1)) (part p);
  let A k := nth k l false in
  let B k := negb (A k) in
  given u <- normalised (levels d A N) (first_ket p);
  given v <- normalised (levels d B N) (second_ket p);
  given c <- constant (fst
    (cpairing (d ^ N) (fun I J => cmul (u (level d A N I) (level d A N J)) (v (level d B N I) (level d B N J))) M));
  existsb (fun b => b) l && qle lower c.

Definition bipartitions_pass (lower : option Q) (upper : Q) (b : bipartitions) : bool :=
  let M := joint_table (deciding_table r decision N (fun E => E)) N O in
  (0 <? d)%nat && (0 <? N)%nat &&
  forallb2 (decomposes M upper) (filter (existsb (fun b => b)) (masks (N - 1))) (multipliers b) &&
  match lower, reaching b with Some lower, Some p => product_reaches M lower p | None, None => true | _, _ => false end.

Lemma joint_table_ok Ep E : (forall k, denotes (Ep k) (E k)) ->
  forall k u, at_point origin (joint_table Ep k u) = joint_effect d (memory_start r) E k u.
Proof.
  intros Same. induction k; intros u; extensionality I; extensionality J; cbn [joint_table joint_effect];
    rewrite ?memo_ok, ?tabulated_ok; unfold at_point; reals; [easy|].
  cunder t H. reals. unfold tensor. now rewrite <- IHk, <- (Same k origin).
Qed.

Lemma normalised_ok n ket u : normalised n ket = Some u -> density (seq 0 n) (at_point origin u).
Proof.
  unfold normalised. set (z := fun i => ceval origin (of_amplitude (nth i ket (0%Q, 0%Q)))). intros H. step H norm E.
  passed H F. injection H as <-.
  tests. fractions. apply (constant_ok origin) in E. rewrite eval_sum in E.
  apply (density_same _ (fun i j => real (/ norm) * (z i * conj (z j)))%C);
    [split|intros i j _ _; unfold at_point; rewrite tabulated_ok; now reals].
  - apply outer_semidefinite, outer_mul; [now apply outer_real, Rlt_le, Rinv_0_lt_compat|apply outer_one].
  - rewrite <- (Rinv_l norm) by lra. rewrite <- E at 2. under i I. rewrite eval_fst. reals. fold (z i). parts. lra.
Qed.

Theorem bipartitions_ok lower upper b : bipartitions_pass lower upper b = true ->
  (forall t, protocol_totals biseparable r decision N t -> t <= upper) /\
  forall l : Q, lower = Some l -> exists t, protocol_totals biseparable r decision N t /\ l <= t.
Proof.
  unfold bipartitions_pass, protocol_totals. fold d.
  rewrite <- (joint_table_ok (deciding_table r decision N (fun E => E)))
    by (intros; now apply (deciding_table_ok _ _ _ _ (fun E => E))).
  generalize (joint_table (deciding_table r decision N (fun E => E)) N O).
  intros M [[[D%Nat.ltb_lt Pos%Nat.ltb_lt]%andb_prop Upper]%andb_prop Lower]%andb_prop. split.
  - intros t (rho & Mixed & ->). apply (mixture_best _ _ _ (at_point origin M)) in
    Mixed as (sigma & (l & Len & Some & P) & L). eapply Rle_trans; [exact L|]. clear L.
    destruct (forallb2_in _ _ _ l Upper) as (multiplier & _ & H).
    { apply filter_In.
      split; [replace (N - 1)%nat with (length l) by lia; apply in_masks|apply existsb_exists; eauto]. }
    unfold decomposes in H. revert H.
    generalize (tabulated (d ^ N)
      (at_place (listed_hermitian (d ^ N) (map (fun c => Const (fst multiplier * c)) (snd multiplier))))).
    intros Q [[_ SQ%(is_semidefinite_ok origin)]%andb_prop Rest%(is_semidefinite_ok origin)]%andb_prop.
    rewrite tabulated_ok in Rest.
    pose proof (transpose_nonneg _ _ D _ _ _ P SQ) as Transposed. destruct (product_trace _ _ D _ _ P) as [S Trace].
    apply (born_nonneg _ _ _ S) in Rest.
    enough (born (seq 0 (d ^ N)) sigma (at_point origin M) + born (seq 0 (d ^ N)) sigma
      (partial_transpose d (fun k => nth k l false) N (values origin (sized (d ^ N) Q))) +
            born (seq 0 (d ^ N)) sigma (values origin (sized (d ^ N) (fun I J =>
              csub (csub (cmul (creal (Const upper)) (cidentity I J)) (M I J))
                (partial_transpose d (fun k => nth k l false) N Q I J)))) = upper * 1) by lra.
    rewrite <- Trace. unfold born. rewrite !Re_sum, <- !sum_add. under I HI. rewrite !Re_sum, <- !sum_add. nats.
    rewrite (sum_single _ I); intros; try lia; unfold partial_transpose, values, at_point; cbn [sized at_place]; reals;
      unfold identity; compare_nats; parts; ring.
  - intros low ->. destruct (reaching b) as [p|]; [|easy]. unfold product_reaches in Lower. step Lower l L.
    step Lower u U. step Lower v V. step Lower c C.
    apply andb_prop in Lower as [(bit & I & ->)%existsb_exists Lower%qle_ok]. apply nth_error_In, masks_length in L.
    apply normalised_ok in U, V.
    exists c. split; [|easy]. eexists. split.
    + apply mixture_one. exists l. split; [lia|]. split; [easy|]. do 2 eexists. split; [exact U|].
      split; [exact V|reflexivity].
    + rewrite <- (constant_ok origin _ _ C), eval_fst, cpairing_ok. apply (f_equal Re), pairing_same. intros i j _ _.
      apply ceval_mul.
Qed.
End Rule.
