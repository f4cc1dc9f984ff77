(** A quantum automaton: the Choi matrix C[i d + k][j d + l] = <k| Λ(|i><j|) |l> of each input and output. *)
From Seqbound Require Import Library.
From Seqbound Require Export Device.

Section Quantum.
Variables (a : automata) (tick : bool).
Let d := states a.
Let B := outputs a.

(** These entries of the last output are not parameters: they make the instrument preserve the trace. *)
Definition is_corner (b I J : nat) : bool := (S b =? B)%nat && (S (I mod d) =? d)%nat && (S (J mod d) =? d)%nat.
Definition is_given (b I J : nat) : bool := if tick then (b =? 0)%nat else negb (is_corner b I J).

Definition maps : list (nat * nat) := list_prod (seq 0 (inputs a)) (seq 0 B).
Definition choi_keys : list key :=
  flat_map (fun '(y, b) => map (fun c => y :: b :: c)
    (filter (fun c => is_given b (nth 0 c O) (nth 1 c O)) (coordinates (d * d)))) maps.

Definition given_part (keys : list key) (y b I J : nat) : cpoly :=
  if is_given b I J then hermitian_of (fun c => keyed O keys (y :: b :: c)) I J else creal p0.

(** 1 − Σ_b tr_out of the given parts. *)
Definition shortfall (keys : list key) (y i j : nat) : cpoly :=
  csub (cidentity i j)
    (csum (seq 0 B) (fun b => csum (seq 0 d) (fun k => given_part keys y b (i * d + k) (j * d + k)))).

Definition choi (keys : list key) (y b I J : nat) : cpoly :=
  cadd (given_part keys y b I J) (if is_corner b I J then shortfall keys y (I / d) (J / d) else creal p0).

Definition quantum : device :=
  let keys := choi_keys in
  let matrix_of y b := {| side := d * d; at_place := tabulated (d * d) (choi keys y b) |} in
  let clipped_at y b I J := let z := choi keys y b I J in (clip (length keys) (fst z), clip (length keys) (snd z)) in {|
  device_keys := keys;
  device_common := of_matrices (map (fun '(y, b) =>
    if tick && (b =? 1)%nat then {| side := d; at_place := tabulated d (shortfall keys y) |} else matrix_of y b) maps);
  block_keys := coordinates d; first_key := [O; O; O];
  emit := fun e s => coordinate (fun k l => csum (seq 0 d) (fun i => csum (seq 0 d) (fun j =>
            cmul (hermitian_of s i j) (clipped_at (fst e) (snd e) (i * d + k)%nat (j * d + l)%nat))));
  mass := fun s => (∑ i < d, s [i; i; O])%P;
  block_facts := fun s => of_matrices [{| side := d; at_place := hermitian_of s |}] |}.

Hypothesis fit : automata_fit a tick.

Definition kraus_sum (As : list matrix) (i k j l : nat) : C := ∑ A ∈ As, A k i * conj (A l j).

Lemma quantum_snoc K h y b k l :
  quantum_state a K (h ++ [(y, b)]) k l = (∑ i < d, ∑ j < d, quantum_state a K h i j * kraus_sum (K y b) i k j l)%C.
Proof.
  unfold quantum_state at 1. rewrite fold_left_app. fold (quantum_state a K h). cbn [fold_left]. fold d.
  rewrite Csum_swap. cunder i I. rewrite Csum_swap. cunder j J. unfold kraus_sum. cunder A H. cring.
Qed.

Lemma quantum_outer K h : is_outer (quantum_state a K h).
Proof.
  induction h as [|[y b] h [vs E]] using rev_ind.
  - apply (is_outer_ext _ _ (outer_one (fun i => identity i O))). intros. cbn. unfold identity. cring.
  - apply (is_outer_ext (fun k l => ∑ A ∈ K y b, ∑ v ∈ vs, (∑ i < d, A k i * v i) * conj (∑ i < d, A l i * v i))%C).
    { do 2 (apply outer_sum; intros). apply (outer_one (fun k => Csum _ _)). }
    intros k l. unfold quantum_state. rewrite fold_left_app. fold (quantum_state a K h). cbn [fold_left]. fold d.
    cunder A H.
    erewrite Csum_ext by (intros; rewrite Csum_conj; apply Csum_mul). rewrite Csum_swap. cunder i I. rewrite Csum_swap.
    cunder j J.
    rewrite E. unfold outer. cunder v V. cring.
Qed.

Lemma outer_hermitian {I} (M : I -> I -> C) i j : is_outer M -> M j i = conj (M i j).
Proof. intros H. apply (outer_semidefinite [i; j] _ H); cbn; auto. Qed.

Lemma instruments_iff K : instruments a K <->
  forall y i j, (y < inputs a)%nat -> (i < d)%nat -> (j < d)%nat ->
    (∑ b < B, ∑ k < d, kraus_sum (K y b) i k j k)%C = identity i j.
Proof.
  assert (E : forall y i j,
    (∑ b < B, ∑ k < d, kraus_sum (K y b) i k j k = ∑ b < B, ∑ A ∈ K y b, ∑ k < d, conj (A k j) * A k i)%C).
  { intros. cunder b I. unfold kraus_sum. rewrite Csum_swap. cunder A H. cunder k L. cring. }
  assert (S : forall i j, identity i j = identity j i) by (intros; unfold identity; now rewrite Nat.eqb_sym).
  split; intros H y i j Y I J; rewrite S; [rewrite E|fold d B; rewrite <- E]; now apply H.
Qed.

Lemma quantum_lawful chance : is_quantum a = true -> behaviour a chance -> lawful a chance.
Proof.
  unfold behaviour. intros -> (K & S & E). pose proof fit as [[D _] _]. fold d in E. split; intros; rewrite E.
  - rewrite (sum_single _ O); auto; [cbn; lra|]. intros []; [easy|]. cbn. lra.
  - apply sum_nonneg. intros i I. apply (semidefinite_diagonal d); [apply outer_semidefinite, quantum_outer|in_range].
  - erewrite sum_ext by (intros; rewrite E; symmetry; apply Re_sum). rewrite <- !Re_sum. f_equal.
    erewrite Csum_ext by (intros; erewrite Csum_ext by (intros; apply quantum_snoc); apply Csum_swap).
    rewrite Csum_swap. cunder i I.
    erewrite Csum_ext by (intros; apply Csum_swap). rewrite Csum_swap.
    transitivity (∑ j < d, quantum_state a K h i j * identity i j)%C.
    + cunder j J. rewrite <- (proj1 (instruments_iff K) S y) by in_range. cunder b L. now rewrite Csum_mul_l.
    + unfold identity. rewrite (Csum_single d i); intros; nats; compare_nats; try lia; cring.
Qed.

Lemma quantum_realises x K chance : (forall h, chance h = ∑ i < d, Re (quantum_state a K h i i)) ->
  (forall y b i k j l, followed a tick (y, b) = true -> (i < d /\ k < d /\ j < d /\ l < d)%nat ->
     ceval x (choi choi_keys y b (i * d + k) (j * d + l)) = kraus_sum (K y b) i k j l) ->
  realises a tick quantum x chance.
Proof.
  intros Chance Entries. exists (fun h => part_of (quantum_state a K h)). split.
  { intros c (i & j & _ & [[L ->]|[L ->]])%in_coordinates; cbn [quantum first_key]; destruct key_dec as [E|E];
      try discriminate E;
      unfold part_of; cbn [nth Nat.eqb]; destruct i, j; try easy; cbn; lra. }
  intros z s l X Stands. set (mixed := fun (M : history -> matrix) i j => (∑ e ∈ l, real (fst e) * M (snd e) i j)%C).
  assert (Parts : forall M c, part_of (mixed M) c = mean l (fun h => part_of (M h) c)).
  { intros. unfold part_of, mixed, mean. destruct Nat.eqb; rewrite ?Re_sum, ?Im_sum; under e E; parts; lra. }
  assert (V : forall i j, In i (seq 0 d) -> In j (seq 0 d) ->
    ceval z (hermitian_of s i j) = mixed (quantum_state a K) i j).
  { intros i j I J. apply (hermitian_of_coordinates _ _ _ d); try in_range.
    - unfold mixed. cunder e E. rewrite (outer_hermitian _ i j (quantum_outer _ _)). cring.
    - intros c In E. rewrite (Stands c In), <- Parts. unfold part_of. now rewrite E at 2 3. }
  cbn [quantum mass block_facts emit device_keys] in *. split; [|split].
  - rewrite (mean_ext _ _ _ Chance), mean_sum. reals. under i I. apply (Stands [i; i; O]), in_coordinates. exists i, i.
    nats. intuition.
  - intros W. apply holds_mats. constructor; [|easy].
    apply (semidefinite_ext _ (mixed (quantum_state a K))); [|intros; symmetry; now apply V].
    apply (semidefinite_sum _ l fst (fun e => quantum_state a K (snd e))). intros e E.
    split; [revert e E; now apply Forall_forall|apply outer_semidefinite, quantum_outer].
  - intros [y b] c F In. rewrite eval_coordinate, <- (Parts (fun h => quantum_state a K (h ++ [(y, b)]))).
    unfold part_of. f_equal.
    assert (nth 0 c O < d /\ nth 1 c O < d)%nat by (apply in_coordinates in In as (i & j & ? & [[? ->]|[? ->]]); cbn;
      lia).
    unfold mixed at 1. erewrite (Csum_ext l) by (intros; rewrite quantum_snoc; apply Csum_mul_l). rewrite Csum_swap.
    reals. cunder i I.
    erewrite (Csum_ext l) by (intros; apply Csum_mul_l). rewrite Csum_swap. reals. cunder j J.
    rewrite ceval_mul, V by easy.
    unfold ceval at 1. cbn [fst snd]. rewrite !eval_clip, X.
    fold (ceval x (choi choi_keys y b (i * d + nth 0 c O) (j * d + nth 1 c O))).
    rewrite Entries by (easy || in_range). unfold mixed. cunder e E. cring.
Qed.

Lemma corner_at b i k j l : (k < d)%nat -> (l < d)%nat -> is_corner b (i * d + k) (j * d + l) = (S b =? B)%nat &&
  (S k =? d)%nat && (S l =? d)%nat.
Proof. intros. unfold is_corner. now rewrite !digit_low. Qed.

Lemma sum_corner i j (f : nat -> nat -> C) :
  (∑ b < B, ∑ k < d, (if is_corner b (i * d + k) (j * d + k) then f b k else real 0))%C = f (B - 1)%nat (d - 1)%nat.
Proof.
  pose proof fit as [[D O] _]. fold d B in D, O. rewrite (Csum_single _ (B - 1)), (Csum_single _ (d - 1)); try lia.
  all: intros; try (apply Csum_zero; intros); rewrite corner_at by in_range; now compare_nats.
Qed.

Lemma shortfall_at x y i j : ceval x (shortfall choi_keys y i j) =
  (identity i j - ∑ b < B, ∑ k < d, ceval x (given_part choi_keys y b (i * d + k) (j * d + k)))%C.
Proof. unfold shortfall. reals. f_equal. cunder b I. now reals. Qed.

Lemma choi_at x y b I J : ceval x (choi choi_keys y b I J) =
  (ceval x (given_part choi_keys y b I J) + if is_corner b I J then ceval x (shortfall choi_keys y (I / d) (J / d))
    else real 0)%C.
Proof. unfold choi. reals. destruct is_corner; now reals. Qed.

Lemma followed_range y b : followed a tick (y, b) = true -> (y < inputs a /\ b < B)%nat /\ (tick = true -> b = O).
Proof. pose proof fit as [_ Tick]. unfold followed. cbn. intros. tests. nats.
  destruct tick; [specialize (Tick eq_refl)|]; intuition (easy || lia). Qed.

Lemma instruments_of_parameters x : holds x (device_common quantum) ->
  exists K, instruments a K /\ realises a tick quantum x (fun h => ∑ i < d, Re (quantum_state a K h i i)).
Proof.
  intros H%holds_mats. rewrite Forall_map, Forall_forall in H. pose proof fit as [[D O] Tick]. fold d B in D, O, Tick.
  assert (Each : forall y b, (y < inputs a)%nat -> (b < B)%nat ->
    semidefinite (seq 0 (d * d)) (fun I J => ceval x (choi choi_keys y b I J))).
  { intros y b Y L. specialize (H (y, b) ltac:(apply in_prod; in_range)). cbn beta iota in H.
    rewrite !tabulated_ok in H.
    destruct (tick && (b =? 1)%nat) eqn:E; [|exact H]. apply andb_prop in E as [T ->%Nat.eqb_eq].
    destruct (cholesky _ _ H) as [vs E].
    set (top := fun I => real (if (S (I mod d) =? d)%nat then 1 else 0)).
    apply (semidefinite_ext _ (fun I J => outer vs (I / d)%nat (J / d)%nat * (top I * conj (top J)))%C).
    - apply outer_semidefinite, outer_mul;
        [apply (outer_reindex (fun I => I / d)%nat (outer vs)); now exists vs|apply outer_one].
    - intros I J [_ HI%digits_of]%in_seq [_ HJ%digits_of]%in_seq. rewrite <- E, choi_at by easy.
      unfold given_part, is_given, is_corner, top, values.
      rewrite T, Tick by easy. cbn [at_place]. change (1 =? 0)%nat with false. cbn iota. reals. compare_nats; cring. }
  destruct (choose_below (fun y Ky => forall b, (b < B)%nat -> forall i k j l, (i < d /\ k < d /\ j < d /\ l < d)%nat ->
    ceval x (choi choi_keys y b (i * d + k) (j * d + l)) = kraus_sum (Ky b) i k j l) (fun _ => []) (inputs a)) as [K E].
  { intros y Y. apply (choose_below (fun b As => forall i k j l, _ -> _ = kraus_sum As i k j l) []). intros b L.
    destruct (cholesky _ _ (Each y b Y L)) as [vs E]. exists (map (fun v k i => v (i * d + k)%nat) vs). intros.
    rewrite E by now apply digits_range. unfold kraus_sum. now rewrite Csum_map. }
  exists K. split; [|apply (quantum_realises _ K); [easy|intros y b i k j l [[] _]%followed_range; now apply E]].
  apply instruments_iff. intros y i j Y I J.
  erewrite Csum_ext by (intros b L; erewrite Csum_ext by (intros k M; rewrite <- E by in_range; apply choi_at);
    apply Csum_add).
  rewrite Csum_add, sum_corner, !digit_high, shortfall_at by lia. cring.
Qed.

Lemma parameters_of_instruments K chance : instruments a K ->
  (forall h, chance h = ∑ i < d, Re (quantum_state a K h i i)) ->
  exists f, let x := point_of choi_keys f in holds x (device_common quantum) /\ realises a tick quantum x chance.
Proof.
  intros S Chance.
  pose proof fit as [[D Out] Tick]. fold d B in D, Out, Tick.
  set (C := fun y b I J => kraus_sum (K y b) (I / d) (I mod d) (J / d) (J mod d)).
  assert (Outer : forall y b, is_outer (C y b))
    by (intros; apply outer_sum; intros A _; apply (outer_one (fun I => A (I mod d) (I / d)%nat))).
  assert (Digits : forall y b i k j l, (k < d)%nat -> (l < d)%nat ->
    C y b (i * d + k)%nat (j * d + l)%nat = kraus_sum (K y b) i k j l).
  { intros. unfold C. now rewrite !digit_high, !digit_low. }
  exists (fun k => part_of (C (nth 0 k O) (nth 1 k O)) (skipn 2 k)). cbn zeta. set (x := point_of _ _).
  assert (Given : forall y b I J, (y < inputs a /\ b < B /\ I < d * d /\ J < d * d)%nat ->
    ceval x (given_part choi_keys y b I J) = if is_given b I J then C y b I J else real 0).
  { intros y b I J L. unfold given_part. destruct (is_given b I J) eqn:G; [|now reals].
    apply (hermitian_of_coordinates _ _ _ (d * d)); try lia; [now apply outer_hermitian|]. intros c In E. unfold x.
    rewrite eval_keyed.
    - unfold part_of. cbn [skipn]. change (nth 0 (y :: b :: c) O) with y. change (nth 1 (y :: b :: c) O) with b.
      now rewrite E at 2 3.
    - apply in_flat_map. exists (y, b). split; [apply in_prod; in_range|].
      apply (in_map (fun c => y :: b :: c)), filter_In. split; [easy|]. rewrite E. cbn [nth].
      destruct (le_lt_dec I J); [now rewrite Nat.min_l, Nat.max_r by lia|]. rewrite Nat.min_r, Nat.max_l, <- G by lia.
      unfold is_given, is_corner.
      now rewrite <- !andb_assoc, (andb_comm (Datatypes.S (J mod d) =? d)%nat). }
  assert (Short : forall y i j, (y < inputs a /\ i < d /\ j < d)%nat -> ceval x (shortfall choi_keys y i j) =
    (∑ b < B, ∑ k < d, (if is_given b (i * d + k) (j * d + k) then real 0 else kraus_sum (K y b) i k j k))%C).
  { intros y i j L. rewrite shortfall_at, <- (proj1 (instruments_iff K) S y), <- Csum_sub by lia. cunder b I.
    rewrite <- Csum_sub. cunder k J. nats.
    rewrite Given, Digits by (repeat split; try apply digits_range; lia). destruct is_given; cring. }
  assert (Choi : forall y b I J, (y < inputs a /\ b < B /\ I < d * d /\ J < d * d)%nat -> (tick = true -> b = O) ->
    ceval x (choi choi_keys y b I J) = C y b I J).
  { intros y b I J L Z. destruct (digits_of d d I), (digits_of d d J); try lia. rewrite choi_at, Given, Short by lia.
    pose proof sum_corner as Corner. unfold is_given. destruct tick.
    - rewrite Z by easy. unfold is_corner. rewrite Tick by easy. cbn [Nat.eqb andb]. cring.
    - destruct (is_corner b I J) eqn:E; cbn [negb]; [|cring].
      erewrite Csum_ext by (intros; apply Csum_ext; intros; apply if_negb). rewrite Corner. unfold is_corner in E.
      tests. nats. unfold C.
      replace (B - 1)%nat with b by lia. replace (I mod d) with (d - 1)%nat by lia.
      replace (J mod d) with (d - 1)%nat by lia. cring. }
  split.
  - apply holds_mats, Forall_map, Forall_forall. intros [y b] [Y L]%in_prod_iff. rewrite !tabulated_ok.
    destruct (tick && (b =? 1)%nat) eqn:E.
    + apply andb_prop in E as [T _].
      eapply semidefinite_ext; [|intros i j I J; symmetry; apply Short; cbn [side] in *; in_range].
      apply outer_semidefinite, outer_sum. intros c _. apply outer_sum. intros k _. unfold is_given. rewrite T.
      destruct Nat.eqb; [now exists []|]. apply outer_sum. intros A _. apply (outer_one (A k)).
    + apply (semidefinite_ext _ _ _ (outer_semidefinite _ _ (Outer y b))). cbn [side]. intros I J HI HJ. symmetry.
      apply Choi; [in_range|].
      intros T. rewrite T in E. apply Nat.eqb_neq in E. specialize (Tick T). in_range.
  - apply (quantum_realises _ K); [easy|]. intros y b i k j l [[] Z]%followed_range L.
    rewrite Choi, Digits; auto; repeat split; try apply digits_range; lia.
Qed.

Theorem quantum_covers : is_quantum a = true -> covers_all a tick quantum.
Proof.
  unfold covers_all, behaviour. intros ->. split.
  - intros x (K & S & R)%instruments_of_parameters. eexists. split; [|exact R]. now exists K.
  - intros chance (K & S & E). now apply (parameters_of_instruments K).
Qed.
End Quantum.
