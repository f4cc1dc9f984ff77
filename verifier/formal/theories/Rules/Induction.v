(** Induction over the number of rounds. Round k is at position k mod p of a period. *)
From Seqbound Require Import Library.
From Seqbound Require Export Round Clock.

Record invariant := Invariant { fact : poly; base_case : list witness; step_case : list witness }.
Record forward := Forward { forward_invariants : list invariant; conclusion : list witness }.
Record cycle_value := CycleValue { cycle_poly : poly; cycle_step : list witness; cycle_conclusion : list witness }.
Record backward := Backward {
  backward_invariants : list invariant; prefix : list (poly * list witness); attachment : list witness;
    cycle : list cycle_value }.

Section Period.
Variables (c : model) (p : nat).

Definition periodic : bool :=
  (0 <? p)%nat && all_below (length (schedule c)) (fun n => kind_of c (n + p) =? kind_of c n)%nat.

Hypothesis period : periodic = true.

Lemma position_below k : (k mod p < p)%nat.
Proof. apply andb_prop in period as [P _]. nats. apply Nat.mod_upper_bound. lia. Qed.

Lemma position_next k : (S (k mod p) mod p = S k mod p)%nat.
Proof. pose proof (position_below O). apply (Nat.add_mod_idemp_r 1). lia. Qed.

Lemma position_kind k : kind_of c (k mod p) = kind_of c k.
Proof.
  pose proof (position_below O). apply andb_prop in period as [_ P]. rewrite (Nat.div_mod k p) at 2 by lia.
  induction (k / p)%nat; [f_equal; lia|]. rewrite IHn.
  replace (p * S n + k mod p)%nat with (p * n + k mod p + p)%nat by lia.
  generalize (p * n + k mod p)%nat. intros j. unfold kind_of, cyclic in *.
  destruct (schedule c) as [|s l]; [now destruct (j mod _), ((j + p) mod _)|].
  apply (all_below_at _ _ (j mod length (s :: l))), Nat.eqb_eq in P; [|now apply Nat.mod_upper_bound].
  now rewrite Nat.add_mod_idemp_l, Nat.mod_mod in P.
Qed.

Lemma position_phase k : phase_in c (k mod p) = phase_in c k.
Proof. unfold phase_in. now rewrite position_kind. Qed.

End Period.

Section Induction.
Variables (c : context) (p : nat).

Definition alpha_is (a : Q) : poly -> poly := replace [(alpha c, Const a)].
Definition first_round (top : option Q) : round := Round (kind_of c O) (start_images c) [] true false top.

Section Invariants.
Variable invariants : nat -> list invariant.

Definition at_position (i : nat) (final : bool) (top : option Q) : round :=
  Round (kind_of c i) [] (map fact (invariants i)) false final top.

(** With a clock, the invariants may mention α, as its value in their round. *)
Definition invariants_pass (cl : option clock) : bool :=
  let first := do cl <- cl; Some (alpha_at cl 1) in
  all_below p (fun i => forallb (fun inv =>
    let g := fact inv in
    scoped (match cl with Some _ => with_alpha c | None => carried c end) g &&
    show_in c (at_position i false first)
      (after c (phase_in c i) match cl with Some cl => ticked cl (alpha c) (degree (alpha c) g) g | None => g end)
        (step_case inv))
    (invariants (S i mod p))) &&
  all_below p (fun i => forallb (fun inv =>
    if (i =? 0)%nat then show_in c (first_round None) match first with Some a => alpha_is a (fact inv)
      | None => fact inv end (base_case inv)
    else empty (base_case inv)) (invariants i)).
End Invariants.

Definition forward_passes (f : formula) (position : nat -> forward) : bool :=
  let invariants i := forward_invariants (position i) in
  let a := var (alpha c) in
  periodic c p && qone (discount c) && all_below p (fun i => pzero (reward (phase_in c i))) &&
  invariants_pass invariants (Some (clock_of f)) &&
  all_below p (fun i => show_in c (at_position invariants i true (Some (alpha_at (clock_of f) (from f))))
                                (numerator f a - ppow a (growth f) * last (phase_in c i)) (conclusion (position i))).

Section Backward.
Variables (f : formula) (position : nat -> backward).
Let invariants i := backward_invariants (position i).
Let K := from f.
Let g := growth f.
Let cl := clock_of f.
Let phases := length (cycle (position O)).
Let V i j := nth j (prefix (position i)) (p0, []).
Let W i e := nth e (cycle (position i)) (CycleValue p0 [] []).
Let later i value := scale (discount c) (after c (phase_in c i) value).

(** [V i j] is for j + 1 rounds left. *)
Definition prefix_passes (i j : nat) : bool :=
  scoped (carried c) (fst (V i j)) &&
  show_in c (at_position invariants i (j =? 0)%nat None)
    (fst (V i j) - reward (phase_in c i) - match j with O => last (phase_in c i)
      | S j => later i (fst (V (S i mod p) j)) end)
    (snd (V i j)).

Definition attached (i : nat) : bool :=
  show_in c (at_position invariants i false None)
    (alpha_is (alpha_at cl K) (cycle_poly (W i O) - ppow (var (alpha c)) g * fst (V i (K - 1))))
      (attachment (position i)).

Definition cycle_passes (i e : nat) : bool :=
  let (a, top) := (var (alpha c), Some (alpha_at cl (K + e))) in
  let following := cycle_poly (W i (S e mod phases)) in
  let m := Nat.max g (degree (alpha c) following) in
  scoped (with_alpha c) (cycle_poly (W i e)) &&
  show_in c (at_position invariants i false top)
    (ticked cl (alpha c) m following - scale (qpow (gamma cl) g) (ppow (tick_divisor cl a) (m - g)) *
       (ppow a g * reward (phase_in c i) + later i (cycle_poly (W (S i mod p) e)))) (cycle_step (W i e)) &&
  if (i =? 0)%nat then show_in c (first_round top) (numerator f a - cycle_poly (W i e)) (cycle_conclusion (W i e))
  else empty (cycle_conclusion (W i e)).

Definition backward_passes : bool :=
  periodic c p && (0 <? phases)%nat &&
  all_below p (fun i => (length (prefix (position i)) =? K) && (length (cycle (position i)) =? phases))%nat &&
  invariants_pass invariants None && all_below p (fun i => all_below K (prefix_passes i)) && all_below p attached &&
  all_below p (fun i => all_below phases (cycle_passes i)).
End Backward.

Context {N x} (H : along c N x) (F : facts_hold c N x).
Let y k a := beside c (x k) (fun _ => a).

Lemma y_alpha k a : y k a (alpha c) = a. Proof. apply beside_alpha. Qed.

Lemma alpha_is_ok k a q : eval (y k (Q2R a)) (alpha_is a q) = eval (y k a) q.
Proof. apply replace_harmless. constructor; [apply y_alpha|easy]. Qed.

Lemma first_described a top : (forall t : Q, top = Some t -> 0 < a <= t) -> described c N O (y O a) (first_round top).
Proof. intros T. split; cbn; try easy; [apply (at_start H)|now rewrite y_alpha]. Qed.

(** After a tick, a polynomial is what it was at the next value of the clock. *)
Lemma ticked_at cl j m q z : clock_fits cl = true -> (0 < j)%nat -> (degree (alpha c) q <= m)%nat ->
  scoped (with_alpha c) q = true ->
  eval (beside c z (fun _ => clock_at cl j)) (ticked cl (alpha c) m q) =
  q_at cl (clock_at cl j) ^ m * eval (beside c z (fun _ => clock_at cl (S j))) q.
Proof.
  intros C J D S. set (old := beside c z _).
  rewrite (ticked_ok _ _ _ (fun v => if (v =? alpha c)%nat then clock_at cl (Datatypes.S j) else old v)); auto.
  - unfold old at 1. rewrite beside_alpha. f_equal. apply (scoped_ok _ _ _ _ S). intros v V. unfold old, beside.
    pose proof (layout _ (along_wf _ _ _ H)). compare_nats; auto. unfold with_alpha in V. scopes. lia.
  - unfold old. rewrite Nat.eqb_refl, beside_alpha. now apply clock_tick.
  - intros. now compare_nats.
Qed.

Hypothesis period : periodic c p = true.
Let position_below := position_below c p period.
Let position_next := position_next c p period.
Let position_phase := position_phase c p period.

Definition kept (invariants : nat -> list invariant) k a :=
  Forall (fun g => 0 <= eval (y k a) g) (map fact (invariants (k mod p))).

Lemma show_at invariants k a final top target ws : show_in c (at_position invariants (k mod p) final top) target ws =
  true ->
  (k < N)%nat -> kept invariants k a -> (final = true -> k = (N - 1)%nat) ->
    (forall t : Q, top = Some t -> 0 < a <= t) ->
  0 <= eval (y k a) target.
Proof.
  intros S K I L T. apply (show_in_ok H _ _ _ _ _ S K).
  split; cbn; auto using position_kind; [constructor|now rewrite beside_alpha].
Qed.

Lemma invariants_ok invariants cl a : invariants_pass invariants cl = true ->
  (forall k, cl = Some k -> clock_fits k = true) ->
  forall k, (k < N)%nat -> kept invariants k match cl with Some cl => clock_at cl (S k) | None => a end.
Proof.
  intros [Steps Bases]%andb_prop Fits. induction k; intros K; apply Forall_map, Forall_forall; intros inv I.
  - apply (all_below_at _ _ (0 mod p)) in Bases; [|apply position_below]. apply (forallb_in _ _ _ Bases) in I.
    pose proof (position_below O). rewrite Nat.mod_0_l in I by lia. cbn [Nat.eqb] in I.
    destruct cl; [rewrite <- alpha_at_ok, <- alpha_is_ok|]; apply (show_in_ok H _ _ _ _ _ I K);
      now apply first_described.
  - apply (all_below_at _ _ (k mod p)) in Steps; [|apply position_below]. cbn beta in Steps.
    rewrite position_next, position_phase in Steps.
    apply (forallb_in _ _ _ Steps), andb_prop in I as [Scope I]. eapply show_at in I; [|lia|apply IHk; lia|easy|].
    + destruct cl as [cl|]; unfold y in *; [|now rewrite (after_carried H) in I].
      assert (E : forall z v, moved c (next (phase_in c k)) (beside c (x k) z) v = beside c
        (moved c (next (phase_in c k)) (beside c (x k) z)) z v).
      { intros. unfold beside at 2. compare_nats; [easy|]. rewrite (moved_beside H) by auto. unfold beside.
        now compare_nats. }
      rewrite eval_after, (eval_ext _ _ _ (E _)), ticked_at in I by (auto; lia).
      destruct (clock_tick cl (Fits _ eq_refl) (S k)) as [Q _]; [lia|].
      apply (Rmult_le_reg_l _ _ _ (pow_lt _ (degree (alpha c) (fact inv)) Q)).
      rewrite Rmult_0_r. eapply Rle_trans; [exact I|]. right. f_equal. apply (scoped_ok _ _ _ _ Scope). intros v V.
      unfold beside at 1 3. compare_nats; [|easy]. rewrite (moved_beside H); [unfold beside; now compare_nats|easy|].
      apply orb_prop in V as [V|V]; [auto|nats; lia].
    + destruct cl; [|easy]. intros t [= <-]. apply clock_range; auto; lia.
Qed.

Lemma below_formula f t : formula_fits f = true -> (from f <= N)%nat ->
  clock_at (clock_of f) N ^ growth f * t <= numerator_at f (clock_at (clock_of f) N) -> t <= formula_at f N.
Proof.
  intros [K%Nat.ltb_lt C]%andb_prop L B.
  assert (P : 0 < clock_at (clock_of f) N ^ growth f) by (apply pow_lt, clock_positive; [easy|lia]).
  apply (Rmult_le_reg_l _ _ _ P). eapply Rle_trans; [exact B|]. right. unfold formula_at, numerator_at. field. lra.
Qed.

Theorem forward_ok f position : formula_fits f = true -> forward_passes f position = true -> (from f <= N)%nat ->
  total c N x <= formula_at f N.
Proof.
  intros Fits [[[[_ D]%andb_prop Zero]%andb_prop I]%andb_prop Conclusion]%andb_prop L. apply below_formula; auto.
  apply andb_prop in Fits as [K%Nat.ltb_lt C]. fractions.
  rewrite total_sum, D, pow1, sum_zero by (lia || intros k _; rewrite <- position_phase,
    (pzero_ok _ _ (all_below_at _ _ _ Zero (position_below k))); lra).
  apply (fun A => all_below_at _ _ _ A (position_below (N - 1))) in Conclusion. cbn beta in Conclusion.
  apply (show_at _ _ (clock_at (clock_of f) N)) in Conclusion; [|lia| |easy|].
  - reals in Conclusion. rewrite y_alpha, position_phase in Conclusion. unfold y in Conclusion.
    rewrite (last_beside H) in Conclusion. lra.
  - replace N with (S (N - 1)) at 2 by lia. apply (invariants_ok _ _ 0 I); [now intros ? [= <-]|lia].
  - intros t [= <-]. now apply clock_range.
Qed.

Theorem backward_ok f position : formula_fits f = true -> backward_passes f position = true -> (from f <= N)%nat ->
  total c N x <= formula_at f N.
Proof.
  intros Fits [[[[[[_ Phases%Nat.ltb_lt]%andb_prop _]%andb_prop I]%andb_prop Prefix]%andb_prop Attached]%andb_prop
    Cycle]%andb_prop L.
  apply below_formula; auto. apply andb_prop in Fits as [K%Nat.ltb_lt C].
  pose proof (fun a => invariants_ok _ _ a I ltac:(easy)) as Kept. cbn beta iota in Kept.
  pose proof (discount_positive _ (along_wf _ _ _ H)) as D. set (phases := length _) in *.
  assert (Phase : forall n, (n mod phases < phases)%nat) by (intros; apply Nat.mod_upper_bound; lia).
  pose proof (fun k j => all_below_at _ _ j (all_below_at _ _ _ Prefix (position_below k))) as Prefix'.
  pose proof (fun k n => all_below_at _ _ _ (all_below_at _ _ _ Cycle (position_below k)) (Phase n)) as Cycle'.
  set (W := fun k n => cycle_poly (nth (n mod phases) (cycle (position (k mod p))) (CycleValue p0 [] []))).
  assert (Scope : forall k n, scoped (with_alpha c) (W k n) = true).
  { intros k n. specialize (Cycle' k n). unfold cycle_passes in Cycle'. now tests. }
  assert (Listed : forall a j k, (j < from f)%nat -> N = S (k + j) ->
    earned c x k j <= eval (y k a) (fst (nth j (prefix (position (k mod p))) (p0, [])))).
  { intros a. induction j; intros k J E; destruct (andb_prop _ _ (Prefix' k _ J)) as [_ S];
      apply (show_at _ _ a) in S; try easy; try (apply Kept || intros; cbn in *); try lia.
    all: reals in S; rewrite position_phase, ?position_next in S; unfold y in *; rewrite (reward_beside H) in S;
      cbn [earned].
    - rewrite (last_beside H) in S. lra.
    - rewrite (after_carried H) in S; [|lia|apply (andb_prop _ _ (Prefix' (Datatypes.S k) j ltac:(lia)))].
      specialize (IHj (Datatypes.S k) ltac:(lia) ltac:(lia)). nra. }
  set (cl := clock_of f) in *. set (g := growth f).
  assert (Cyclic : forall n k, N = (k + from f + n)%nat -> let a := clock_at cl (from f + n) in
    a ^ g * earned c x k (from f - 1 + n) <= eval (y k a) (W k n)).
  { induction n; intros k E; cbn zeta in *.
    - rewrite !Nat.add_0_r. pose proof (all_below_at _ _ _ Attached (position_below k)) as S.
      apply (show_at _ _ (alpha_at cl (from f))) in S; try easy; try apply Kept; try lia.
      rewrite alpha_is_ok in S. reals in S. rewrite y_alpha in S. unfold W. rewrite Nat.mod_0_l by lia.
      specialize (Listed (clock_at cl (from f)) (from f - 1)%nat k ltac:(lia) ltac:(lia)).
      apply (Rmult_le_compat_l (clock_at cl (from f) ^ g)) in Listed; [|left; now apply pow_lt, clock_positive].
      unfold g, cl in *. lra.
    - specialize (IHn (S k) ltac:(lia)). rewrite !Nat.add_succ_r. cbn [earned].
      destruct (andb_prop _ _ (Cycle' k n)) as [[_ S]%andb_prop _]. fold phases cl g in S.
      rewrite position_next, position_phase, (Nat.add_mod_idemp_r 1 n phases ltac:(lia) :
        Datatypes.S (n mod phases) mod phases = Datatypes.S n mod phases)%nat in S.
      fold (W k (Datatypes.S n)) (W (Datatypes.S k) n) in S. set (m := Nat.max _ _) in S.
      apply (show_at _ _ (clock_at cl (from f + n))) in S; try easy; try apply Kept; try lia.
      2: { intros t [= <-]. apply clock_range; [easy|]. pose proof (Nat.mod_le n phases). lia. }
      reals in S. rewrite y_alpha in S. unfold y in *.
      rewrite (reward_beside H), (after_ok H (with_alpha c)), ticked_at in S by (auto; lia).
      destruct (clock_tick cl C (from f + n)) as [Q T]; [lia|].
      pose proof (clock_positive cl C (from f + n) ltac:(lia)) as A.
      pose proof (clock_positive cl C (Datatypes.S (from f + n)) ltac:(lia)) as A'.
      set (a := clock_at cl (from f + n)) in *. set (a' := clock_at cl (Datatypes.S (from f + n))) in *.
      set (q := q_at cl a) in *.
      apply (Rmult_le_reg_l _ _ _ (pow_lt _ m Q)).
      assert (G : q ^ m * a' ^ g = gamma cl ^ g * q ^ (m - g) * a ^ g).
      { replace m with (m - g + g)%nat at 1 by lia. apply (f_equal (fun t => q ^ (m - g) * t ^ g)) in T.
        rewrite !Rpow_mult_distr in T. rewrite pow_add. lra. }
      rewrite <- Rmult_assoc, G. apply (Rmult_le_compat_l (gamma cl ^ g * q ^ (m - g) * discount c)) in IHn; [lra|].
      assert (0 < gamma cl) by (clear - T Q A A'; nra). left.
      apply Rmult_lt_0_compat; [apply Rmult_lt_0_compat|]; auto using pow_lt. }
  specialize (Cyclic (N - from f)%nat O ltac:(lia)). cbn zeta in Cyclic. unfold total.
  replace (from f + (N - from f))%nat with N in Cyclic by lia.
  replace (from f - 1 + (N - from f))%nat with (N - 1)%nat in Cyclic by lia.
  destruct (andb_prop _ _ (Cycle' O (N - from f)%nat)) as [_ S]. fold (W O (N - from f)%nat) in S.
  pose proof (position_below O). rewrite (Nat.mod_0_l p) in S at 1 by lia. cbn [Nat.eqb] in S.
  apply (show_in_ok H O (fun _ => clock_at cl N)) in S; [|lia|].
  - reals in S. rewrite beside_alpha in S. unfold y in Cyclic. lra.
  - apply first_described. intros t [= <-]. apply clock_range; [easy|]. pose proof (Nat.mod_le (N - from f) phases).
    lia.
Qed.
End Induction.
