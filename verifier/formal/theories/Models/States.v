(** Unknowns that range over the states of one system. *)
From Seqbound Require Import Library.
From Seqbound Require Export Operators.

(** Its matrix and its constraints, given the polynomials that stand for its variables. *)
Record unknown := { variables : nat; matrix_of : (nat -> poly) -> cmatrix; demands_of : (nat -> poly) -> constraints }.

Section States.
Variable d : nat.

Definition gives (u : unknown) (P : matrix -> Prop) : Prop :=
  forall x c, holds x (demands_of u c) -> P (at_point x (matrix_of u c)).

Definition takes (u : unknown) (rho : matrix) : Prop := exists f : point, forall x c,
  (forall v, (v < variables u)%nat -> eval x (c v) = f v) -> holds x (demands_of u c) /\
    same d (at_point x (matrix_of u c)) rho.

(** The unknown does as well as any state of a class, whatever is measured. *)
Definition matches (u : unknown) (P : matrix -> Prop) : Prop :=
  forall rho G, P rho -> exists sigma, takes u sigma /\ born (seq 0 d) rho G <= born (seq 0 d) sigma G.

Definition state_matrix (c : nat -> poly) : cmatrix :=
  let keys := free_coordinates d in
  let half := scale (1 # 2) in
  tabulated d (fun i j =>
  let at_ i j part := c (index_of [i; j; part] keys) in
  if (d =? 2)%nat then
    match i, j with
    | O, O => creal (half (p1 + c 2%nat)) | O, _ => (half (c O), half (- c 1%nat))
    | _, O => (half (c O), half (c 1%nat)) | _, _ => creal (half (p1 - c 2%nat))
    end
  else if (i <? j)%nat then (at_ i j O, at_ i j 1%nat) else if (j <? i)%nat then (at_ j i O, - at_ j i 1%nat)
  else if (S i =? d)%nat then creal (p1 - ∑ k < i, at_ k k O) else creal (at_ i i O))%P.

Definition squared (M : cmatrix) : cmatrix := tabulated d (fun i j => csum (seq 0 d) (fun k => cmul (M i k) (M k j))).

(** Inequalities that follow from semidefiniteness: for a qutrit, 2 e_2 and 6 e_3 of the eigenvalues. *)
Definition implied (c : nat -> poly) (M : cmatrix) : list poly :=
  if (d =? 2)%nat then [p1 - ∑ v < 3, c v * c v]%P
  else if (d =? 3)%nat then
    let purity := fst (cpairing d M M) in
    [p1 - purity; p1 - scale (inject_Z 3) purity + scale (inject_Z 2) (fst (cpairing d (squared M) M))]%P
  else [].

Definition mixed (ppt : option nat) : unknown := {|
  variables := length (free_coordinates d); matrix_of := state_matrix;
  demands_of := fun c => let M := state_matrix c in
    at_least_zero (implied c M) & of_matrices (sized d M :: match ppt with
      | Some n => [sized d (fun I J => M (I / n * n + J mod n) (J / n * n + I mod n))%nat] | None => [] end) |}.

Definition pure : unknown := {|
  variables := length (free_coordinates d); matrix_of := state_matrix;
  demands_of := fun c => let M := state_matrix c in let M2 := squared M in
    equal_zero (map (coordinate (fun i j => csub (M2 i j) (M i j))) (coordinates d)) & of_matrices [sized d M] |}.

Definition any_state (ppt : option nat) : unknown :=
  match ppt with None => if (d =? 2)%nat then mixed None else pure | _ => mixed ppt end.

Definition weight (n : nat) (c : nat -> poly) (i : nat) : poly := if (S i =? n)%nat then (p1 - ∑ v < i, c v)%P else c i.

Definition mixing (l : list rows) : unknown := let n := length l in {|
  variables := n - 1;
  matrix_of := fun c => tabulated d
    (fun i j => csum (seq 0 n) (fun s => cmul (creal (weight n c s)) (constant_matrix (nth s l []) i j)));
  demands_of := fun c => at_least_zero (map (weight n c) (seq 0 n)) |}.

Lemma state_matrix_ok x c : at_point x (state_matrix c) = state_at d (fun v => eval x (c v)).
Proof.
  assert (Half : Q2R (1 # 2) = / 2) by (unfold Q2R; cbn; lra).
  extensionality i; extensionality j. unfold at_point, state_matrix, state_at. rewrite tabulated_ok.
  destruct (d =? 2)%nat.
  - destruct i, j; apply C_eq; cbn [ceval creal real fst snd Re Im]; reals; rewrite ?Half; lra.
  - destruct (i <? j)%nat, (j <? i)%nat, (S i =? d)%nat; apply C_eq; cbn [ceval creal real fst snd Re Im]; now reals.
Qed.

Hypothesis D : (2 <= d)%nat.

Lemma state_trace x : ∑ i < d, Re (state_at d x i i) = 1.
Proof.
  unfold state_at. generalize (free_coordinates d). intros keys.
  destruct (Nat.eqb_spec d 2) as [->|_]; [unfold sum; cbn; lra|].
  replace d with (S (d - 1)) at 1 by lia. rewrite sum_S. compare_nats.
  erewrite sum_ext; [apply Rplus_minus|]. intros i I. nats. now compare_nats.
Qed.

Lemma free_in k : In k (coordinates d) -> k <> [d - 1; d - 1; O]%nat -> In k (free_coordinates d).
Proof.
  unfold free_coordinates, coordinates. replace (seq 0 d) with (seq 0 (S (d - 1))) by (f_equal; lia).
  rewrite seq_S, flat_map_app. cbn [flat_map plus].
  replace (d - S (d - 1))%nat with O by lia. cbn [seq flat_map app]. rewrite removelast_last.
  intros [|[<-|[]]]%in_app_or; easy.
Qed.

Lemma state_reaches rho : density (seq 0 d) rho ->
  exists f : point, forall x, (forall v, (v < length (free_coordinates d))%nat -> x v = f v) ->
    same d (state_at d x) rho.
Proof.
  intros [[H _] T]. assert (Real : forall i, In i (seq 0 d) -> Im (rho i i) = 0)
    by (intros i I; generalize (f_equal Im (H i i I I)); parts; lra).
  unfold state_at. destruct (Nat.eqb_spec d 2) as [E|_].
  - rewrite E in *. exists (fun v => match v with O => 2 * Re (rho O 1%nat) | 1%nat => -2 * Im (rho O 1%nat)
      | _ => 2 * Re (rho O O) - 1 end).
    intros x X i j I J. rewrite !X by (cbn; lia). unfold sum in T. cbn in T, I, J.
    destruct I as [<-|[<-|[]]], J as [<-|[<-|[]]]; [| |rewrite (H O 1%nat) by (cbn; auto)|]; apply C_eq; parts;
      rewrite ?Real by (cbn; auto); lra.
  - exists (point_of (free_coordinates d) (part_of rho)). intros x X.
    assert (At : forall i j part, (i <= j < d /\ S i < d /\ (part = 0 \/ part = 1 /\ i < j))%nat ->
      x (index_of [i; j; part] (free_coordinates d)) = part_of rho [i; j; part]).
    { intros i j part L. assert (I : In [i; j; part] (free_coordinates d)).
      { apply free_in; [|intros [=]; lia]. apply in_coordinates. exists i, j.
        destruct L as ([] & _ & [->|[-> ?]]); auto. }
      rewrite X by now apply index_of_in. now apply nth_index_of. }
    intros i j I J. cbn zeta. pose proof (H j i J I) as Conj. pose proof (Real i I). nats.
    compare_nats; rewrite ?At by lia.
    + now apply C_eq.
    + now rewrite Conj.
    + replace j with i by lia. apply C_eq; [|easy]. parts. replace d with (S i) in T at 1. rewrite sum_S in T.
      rewrite (sum_ext _ _ (fun k => Re (rho k k))); [lra|]. intros k K. now rewrite At by in_range.
    + replace j with i by lia. now apply C_eq.
Qed.

(** A sum over signed permutations of rows and of columns, which is n! times a minor. *)
Lemma antisymmetric rho vs (rows : list (R * list nat)) n :
  (forall i j, (i < d)%nat -> (j < d)%nat -> rho i j = outer vs i j) ->
  let pick (p : R * list nat) k := (nth k (snd p) O mod d)%nat in
  0 <= Re (sandwich rows (fun p q => fold_right (fun k z => rho (pick p k) (pick q k) * z)%C (real 1) (seq 0 n))
    (fun p => real (fst p))).
Proof.
  intros E pick. apply outer_semidefinite. induction (seq 0 n) as [|k l IH]; cbn [fold_right]; [apply outer_real; lra|].
  apply outer_mul; [|easy].
  apply (is_outer_ext (fun p q => outer vs (pick p k) (pick q k)));
    [apply (outer_reindex (fun p => pick p k)); now exists vs|].
  intros. rewrite E; easy || apply Nat.mod_upper_bound; lia.
Qed.

Lemma squared_ok x M i j : ceval x (squared M i j) = (∑ k < d, at_point x M i k * at_point x M k j)%C.
Proof. unfold squared. rewrite tabulated_ok. reals. cunder k K. now reals. Qed.

Lemma implied_holds x c : semidefinite (seq 0 d) (at_point x (state_matrix c)) ->
  Forall (fun p => 0 <= eval x p) (implied c (state_matrix c)).
Proof.
  intros [vs E]%cholesky. pose proof (fun rows n => antisymmetric _ _ rows n E) as A. clear E. cbn zeta in A.
  assert (Minor := fun i j => A [(1, [i; j]); (-1, [j; i])] 2%nat).
  specialize (A [(1, [0; 1; 2]%nat); (1, [1; 2; 0]%nat); (1, [2; 0; 1]%nat); (-1, [1; 0; 2]%nat); (-1, [0; 2; 1]%nat);
    (-1, [2; 1; 0]%nat)] 3%nat).
  unfold implied. destruct (Nat.eqb_spec d 2) as [E|_]; [|destruct (Nat.eqb_spec d 3) as [E|_]; [|easy]].
  - constructor; [|easy]. specialize (Minor O 1%nat). clear A. rewrite state_matrix_ok, E in Minor.
    cbn [seq psum fold_right]. reals.
    unfold sandwich, Csum in Minor. cbn in Minor. lra.
  - rewrite !Forall_cons_iff. reals. rewrite !eval_fst, !cpairing_ok. unfold pairing. unfold at_point at 5.
    replace (fun i => Csum _ (fun j => ceval x (squared _ i j) * _)%C) with
      (fun i => ∑ j < d, (∑ k < d, at_point x (state_matrix c) i k * at_point x (state_matrix c) k j) * at_point x
        (state_matrix c) j i)%C
      by (extensionality i; apply Csum_ext; intros; now rewrite squared_ok).
    pose proof (Minor 0 1)%nat as M1. pose proof (Minor 0 2)%nat as M2. pose proof (Minor 1 2)%nat as M3. clear Minor.
    revert A M1 M2 M3. rewrite state_matrix_ok. generalize (fun v => eval x (c v)). intros y. rewrite E.
    cbv -[Rmult Rplus Rminus Ropp IZR Rle]. intros A M1 M2 M3. split; [|split; [|easy]].
    + eapply Rle_trans; [exact (Rplus_le_le_0_compat _ _ M1 (Rplus_le_le_0_compat _ _ M2 M3))|]. right. ring.
    + eapply Rle_trans; [exact A|]. right. ring.
Qed.

Lemma mixed_iff x c ppt : holds x (demands_of (mixed ppt) c) <-> admissible d ppt (at_point x (state_matrix c)).
Proof.
  cbn [mixed demands_of]. rewrite holds_join, holds_ineqs, holds_mats, Forall_cons_iff. split.
  - intros (_ & S & P). split; [split; [exact S|rewrite state_matrix_ok; apply state_trace]|]. intros n ->.
    now inversion P.
  - intros [[S _] P]. split; [now apply implied_holds|]. split; [exact S|].
    destruct ppt; constructor; [now apply P|easy].
Qed.

Lemma admissible_same ppt A B : (forall n, ppt = Some n -> exists m, d = m * n)%nat -> admissible d ppt A ->
  same d A B -> admissible d ppt B.
Proof.
  intros Parts [S P] E. split; [eapply density_same; eassumption|]. intros n N. apply (semidefinite_ext _ _ _ (P n N)).
  destruct (Parts n N) as [m M].
  intros I J [_ HI]%in_seq [_ HJ]%in_seq. rewrite M in HI, HJ. apply digits_of in HI, HJ.
  apply E; apply in_seq; (split; [lia|]); rewrite M; now apply digits_range.
Qed.

Lemma mixed_takes ppt rho : (forall n, ppt = Some n -> exists m, d = m * n)%nat -> admissible d ppt rho ->
  takes (mixed ppt) rho.
Proof.
  intros Parts A. destruct (state_reaches _ (proj1 A)) as [f F]. exists f. intros x c X%F.
  rewrite <- state_matrix_ok in X. split; [|exact X].
  apply mixed_iff, (admissible_same _ _ _ Parts A). intros i j I J. symmetry. now apply X.
Qed.

(** A state is a mixture of pure states. *)
Lemma pure_matches : matches pure (density (seq 0 d)).
Proof.
  intros rho G [[vs E]%cholesky T]. set (norm := fun v : nat -> C => ∑ i < d, Re (v i * conj (v i))).
  set (projector := fun (v : nat -> C) i j => (v i * conj (v j))%C).
  destruct (some_best vs norm (fun v => born (seq 0 d) (projector v) G)) as (v & _ & N & B).
  - intros v _. split; [apply sum_nonneg; intros; apply norm_nonneg|]. intros Z. unfold born.
    rewrite Csum_zero; [easy|]. intros i I. apply Csum_zero. intros j _.
    pose proof (sum_term_le _ (fun i => Re (v i * conj (v i))) i (fun i _ => norm_nonneg (v i)) I) as L.
    fold (norm v) in L. rewrite Z in L.
    unfold projector. replace (v i) with (real 0); [cring|]. revert L. parts. intros L. apply C_eq; parts; nra.
  - unfold norm. rewrite sum_swap, <- T. under i I. rewrite E by in_range. symmetry. apply Re_sum.
  - set (sigma := fun i j => (real (/ norm v) * projector v i j)%C). assert (Density : density (seq 0 d) sigma).
    { split; [apply outer_semidefinite, outer_mul; [now apply outer_real, Rlt_le, Rinv_0_lt_compat|apply outer_one]|].
      rewrite <- (Rinv_l (norm v)) by lra. unfold norm at 2. under i I. unfold sigma, projector. parts. lra. }
    exists sigma. split.
    + destruct (state_reaches _ Density) as [f F]. exists f. intros x c X%F. rewrite <- state_matrix_ok in X.
      split; [|exact X].
      cbn [pure demands_of]. rewrite holds_join, holds_eqs, holds_mats, Forall_map. split.
      * apply Forall_forall. intros k K. rewrite eval_coordinate. unfold part_of.
        assert (In (nth 0 k O) (seq 0 d) /\ In (nth 1 k O) (seq 0 d)) as [I J]
          by (apply in_coordinates in K as (i & j & ? & [[? ->]|[? ->]]); cbn [nth]; split; in_range).
        revert I J. generalize (nth 0 k O) (nth 1 k O). intros i j I J. rewrite ceval_sub, squared_ok.
        fold (at_point x (state_matrix c) i j). rewrite X by easy.
        replace (Csum _ _) with (real (/ norm v) * sigma i j * real (norm v))%C; [destruct Nat.eqb; parts; field; lra|].
        unfold norm at 2. rewrite <- Csum_real. cunder l L. rewrite !X by easy. unfold sigma, projector. cring.
      * constructor; [|easy]. apply (semidefinite_ext _ _ _ (proj1 Density)). intros. symmetry. now apply X.
    + rewrite (born_pairing _ sigma), (born_same _ _ (outer vs)) by (intros i j I J; apply E; in_range).
      unfold sigma, outer.
      rewrite pairing_scale, born_pairing, (pairing_sum _ vs projector), Re_sum. apply (Rmult_le_reg_r _ _ _ N).
      eapply Rle_trans; [exact B|].
      rewrite born_pairing. right. parts. field. lra.
Qed.

Theorem any_state_ok ppt : (forall n, ppt = Some n -> exists m, d = m * n)%nat ->
  gives (any_state ppt) (admissible d ppt) /\ matches (any_state ppt) (admissible d ppt).
Proof.
  intros Parts. assert (M : gives (mixed ppt) (admissible d ppt) /\ matches (mixed ppt) (admissible d ppt)).
  { split; [intros x c; apply mixed_iff|]. intros rho G A. exists rho. split; [now apply mixed_takes|lra]. }
  unfold any_state. destruct ppt; [easy|]. destruct Nat.eqb; [easy|].
  split; [|intros rho G [A _]; now apply pure_matches].
  intros x c [_ S%holds_mats%Forall_inv]%holds_join. split; [split; [exact S|]|easy]. cbn [pure matrix_of].
  rewrite state_matrix_ok. apply state_trace.
Qed.

Lemma mixing_at x l c i j : at_point x (matrix_of (mixing l) c) i j =
  (∑ s < length l, real (eval x (weight (length l) c s)) * of_rows (nth s l []) i j)%C.
Proof. unfold at_point. cbn [mixing matrix_of]. rewrite tabulated_ok. reals. cunder s I. now reals. Qed.

Lemma mixing_gives l : empty l = false -> gives (mixing l) (mixture d (among l)).
Proof.
  intros L x c H%holds_ineqs.
  exists (map (fun s => (eval x (weight (length l) c s), of_rows (nth s l []))) (seq 0 (length l))). split; [|split].
  - rewrite Forall_map, Forall_forall in *. intros s I. split; [now apply H|]. apply (in_map of_rows), nth_In. in_range.
  - rewrite sum_map. cbn [fst]. destruct l; [easy|]. cbn [length]. unfold weight. rewrite sum_S, Nat.eqb_refl. reals.
    erewrite sum_ext; [apply Rplus_minus|]. intros s I. nats. now compare_nats.
  - intros. now rewrite mixing_at, Csum_map.
Qed.

Lemma mixing_takes l rho : mixture d (among l) rho -> takes (mixing l) rho.
Proof.
  intros (m & All & One & E).
  assert (exists w, (forall s, 0 <= w s) /\ ∑ s < length l, w s = ∑ e ∈ m, fst e /\
    forall i j, (∑ s < length l, real (w s) * of_rows (nth s l []) i j = ∑ e ∈ m, real (fst e) * snd e i j)%C) as (w &
      W & Sum & Same).
  { clear One E. induction All as [|e m [P (r & R & (k & K & <-)%(In_nth _ _ []))%in_map_iff] _ (w & W & Sum & Same)].
    - exists (fun _ => 0). split; [intros; lra|]. split; [now apply sum_zero|]. intros. apply Csum_zero. intros. cring.
    - exists (fun s => (if (s =? k)%nat then fst e else 0) + w s).
      split; [intros s; specialize (W s); destruct Nat.eqb; lra|]. split.
      + rewrite sum_add, sum_cons, <- Sum, (sum_single _ k); intros; compare_nats; easy.
      + intros. rewrite Csum_cons, <- Same, <- R.
        rewrite (Csum_ext _ _ (fun s => real (if (s =? k)%nat then fst e else 0) * of_rows (nth s l []) i j + real
          (w s) * of_rows (nth s l []) i j)%C) by (intros; cring).
        rewrite Csum_add, (Csum_single _ k); intros; compare_nats; easy || cring. }
  exists w. intros x c X. cbn [mixing variables] in X.
  assert (Weights : forall s, In s (seq 0 (length l)) -> eval x (weight (length l) c s) = w s).
  { intros s I. nats. unfold weight. destruct (Nat.eqb_spec (S s) (length l)) as [L|]; [|apply X; lia].
    rewrite <- L, sum_S, One in Sum. reals.
    rewrite (sum_ext _ _ w); [change (sum (seq 0 s) w + w s = 1) in Sum; lra|]. intros. apply X. in_range. }
  split; [apply holds_ineqs, Forall_map, Forall_forall; intros; now rewrite Weights|].
  intros i j I J. rewrite mixing_at, E, <- Same by in_range. cunder s S. now rewrite Weights.
Qed.
End States.
