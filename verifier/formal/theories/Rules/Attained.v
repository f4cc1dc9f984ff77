(** One strategy for every number of rounds. Its prefix is played exactly. Fixing its cycle leaves a closed model, which
    has no choice to make and earns minus the rewards, so an upper bound for it is a lower bound for the strategy. *)
From Seqbound Require Import Library.
From Seqbound Require Export Upper Strategy.

Record turn :=
  Turn { turn_controls : list poly; turn_guards : list poly; reciprocals : list Q; turn_evidence : list evidence }.
Record attained :=
  Attained { fixed_parameters : list Q; first_controls : list (list Q); turns : list turn; closed_proof : proof }.

Fixpoint constant_term (p : poly) : Q := match p with Const c => c | Node _ p _ => constant_term p end.
Fixpoint coefficients_of (p : poly) : list Q :=
  match p with Const c => [c] | Node _ p q => constant_term p :: coefficients_of q end.

(** The formula (F(N + 1) − reward)/δ: what is left to earn after a first round. *)
Definition after_first (delta : Q) (f : formula) (r : Q) : option formula :=
  let '(a, c, g) := (var O, clock_of f, growth f) in
  let b := numerator f a in
  let m := Nat.max g (degree O b) in
  let rest := reduced (scale (/ delta) (scale (/ qpow (gamma c) g) (ticked c O m b) - scale r (ppow a g))) in
  let f' := Formula (from f - 1) c g (coefficients_of rest) in
  if (1 <? from f)%nat && peq (ppow (tick_divisor c a) (m - g)) p1 && peq (numerator f' a) rest then Some f' else None.

Fixpoint after_all (delta : Q) (f : formula) (rewards : list Q) : option formula :=
  match rewards with [] => Some f | r :: rewards => do f <- after_first delta f r; after_all delta f rewards end.

Definition negated (f : formula) := Formula (from f) (clock_of f) (growth f) (map Qopp (coefficients f)).
Definition discounted (delta : Q) (rewards : list Q) (rest : R) : R :=
  fold_right (fun (r : Q) t => r + delta * t) rest rewards.

Lemma negated_ok f N : formula_at (negated f) N = - formula_at f N.
Proof.
  unfold formula_at, Rdiv; cbn. rewrite map_length, Ropp_mult_distr_l. f_equal.
  replace (- _) with (-1 * numerator_at f (clock_at (clock_of f) N)).
  - unfold numerator_at. under i I. unfold entry. rewrite (nth_map_in _ _ _ 0%Q) by in_range. reals. lra.
  - unfold numerator_at. lra.
Qed.

Lemma after_first_ok delta f r f' N : after_first delta f r = Some f' -> 0 < delta -> clock_fits (clock_of f) = true ->
  (0 < N)%nat ->
  clock_of f' = clock_of f /\ from f = S (from f') /\ (0 < from f')%nat /\
    formula_at f (S N) = r + delta * formula_at f' N.
Proof.
  unfold after_first. set (m := Nat.max _ _). set (rest := reduced _). set (new := Formula _ _ _ _). intros H D C Pos.
  passed H T. injection H as <-.
  tests. nats. split; [easy|]. split; [cbn; lia|]. split; [cbn; lia|]. destruct (clock_tick _ C N Pos) as [Q Tick].
  pose proof (clock_positive _ C N Pos) as A. pose proof (clock_positive _ C (S N) ltac:(lia)) as A'.
  unfold formula_at. cbn zeta.
  fold (numerator_at new (clock_at (clock_of new) N)) (numerator_at f (clock_at (clock_of f) (S N))).
  cbn [new clock_of growth]. fold new. set (a := clock_at _ N) in *. set (a' := clock_at _ (S N)) in *.
  apply (peq_ok (fun _ => a)) in H0, H1. unfold rest in H0. reals in H0. reals in H1.
  rewrite (ticked_ok _ _ _ (fun v => if (v =? 0)%nat then a' else a)) in H0; [|easy|intros; now compare_nats|lia].
  reals in H0. cbn [Nat.eqb] in H0.
  replace m with (m - growth f + growth f)%nat in H0 by lia. rewrite H0, pow_add, H1.
  assert (G : Q2R (gamma (clock_of f)) = a' * q_at (clock_of f) a * / a) by (rewrite Tick; field; lra).
  rewrite G, !Rpow_mult_distr, pow_inv. field. repeat split; try apply pow_nonzero; lra.
Qed.

Lemma after_all_ok (delta : Q) N rewards : 0 < delta -> (0 < N)%nat ->
  forall f f', after_all delta f rewards = Some f' -> formula_fits f = true ->
  (0 < from f')%nat /\ from f = (length rewards + from f')%nat /\
    formula_at f (length rewards + N) = discounted delta rewards (formula_at f' N).
Proof.
  intros D Pos. induction rewards as [|r rewards IH]; cbn [after_all length discounted fold_right plus];
    intros f f' H [F%Nat.ltb_lt C]%andb_prop; [now injection H as <-|].
  step H g G. destruct (after_first_ok _ _ _ _ (length rewards + N) G D C) as (E & -> & L%Nat.ltb_lt & ->); [lia|].
  destruct (IH _ _ H) as (? & -> & ->); [|easy]. unfold formula_fits. now rewrite E, L.
Qed.

Section Attained.
Variables (m : model) (stated : constraints).

Fixpoint play_prefix (k : nat) (b : box) (rounds : list (list Q)) : option (list Q * box) :=
  match rounds with
  | [] => Some ([], b)
  | controls :: rounds =>
      do b <- enter m None b k controls;
      let r := ieval b (reward (phase_in m k)) in
      do (rewards, b) <- play_prefix (S k) (move m None b (next (phase_in m k))) rounds;
      if is_point r then Some (fst r :: rewards, b) else None
  end.

Section Cycle.
Variables (t : tables) (b : box).

(** Replaces each parameter by its value and each control by its polynomial. *)
Definition choice (tn : turn) (v : nat) : poly :=
  if (v <? controls_start m)%nat then Const (fst (get b v))
  else if (v <? controls_end m)%nat then nth (v - controls_start m) (turn_controls tn) p0 else var v.
Definition close (tn : turn) : poly -> poly := subst (choice tn).

(** All the quantities and constraints of a round, as if it were the last. *)
Definition closed_quantities (tn : turn) (ph : phase) : list derived :=
  map (map_derived (close tn)) (quantities (phase_stage ph) ++ quantities (before_last m) ++
                                map (map_derived (after m ph)) (quantities (after_last m))).
Definition closed_constraints (tn : turn) (ph : phase) : constraints :=
  map_constraints (close tn) (common m & demands (phase_stage ph) & demands (before_last m) &
    map_constraints (after m ph) (demands (after_last m))).
Definition closed_phase (tn : turn) (ph : phase) : phase :=
  {| phase_stage := Stage (closed_quantities tn ph) unconstrained; next := map (close tn) (next ph);
     reward := popp (close tn (reward ph)); last := popp (close tn (last ph)) |}.

Definition knowing (guards : list poly) (ds : list derived) : region :=
  Region (alpha m) [] ds (at_least_zero guards & join_all ds definition) None.

(** Each quantity exists, given the earlier ones. The evidence that is left over is returned. *)
Fixpoint all_defined (guards : list poly) (done ds : list derived) (cs : list Q) (es : list evidence) :
  option (list evidence) :=
  match ds with
  | [] => if empty cs then Some es else None
  | d :: ds =>
      let go := all_defined guards (done ++ [d]) ds in
      match op d, cs, es with
      | OpRoot, _, e :: es => if shown t (knowing guards done) (left_of d) e then go cs es else None
      | OpQuotient, c :: cs, e :: es => if shown t (knowing guards done) (scale c (right_of d) - p1) e then go cs es
        else None
      | (OpMaximum | OpMinimum), _, _ => go cs es
      | _, _, _ => None
      end
  end.

Definition playable (tn : turn) (ph : phase) (following : list poly) : bool :=
  let (ds, c) := (closed_quantities tn ph, closed_constraints tn ph) in
  (controls_start m + length (turn_controls tn) =? controls_end m)%nat &&
  forallb (scoped (carried m)) (turn_controls tn) &&
  forallb (scoped (carried m)) (turn_guards tn) && ordered m (controls_end m) (state_start m) ds &&
  forallb (fun e => existsb (fun c => peq (choice tn (fst e)) (Const c)) (snd e)) (finite m) &&
  forallb is_semidefinite (mats c) &&
  given es <- all_defined (turn_guards tn) [] ds (reciprocals tn) (turn_evidence tn);
  forallb2 (shown t (knowing (turn_guards tn) ds))
           (ineqs c ++ flat_map (fun p => [p; popp p]) (eqs c) ++ map (after m (closed_phase tn ph)) following) es.

Hypotheses (tables_ok : tables_pass t = true) (fine : computable m = true).
Let wf := computable_wf _ fine.

Let guarded (guards : list poly) (x : point) := Forall (fun g => 0 <= eval x g) guards.

Lemma guarded_agree guards x y : forallb (scoped (carried m)) guards = true -> agree (carried m) x y ->
  guarded guards x -> guarded guards y.
Proof. intros S A G. apply (Forall_tested _ _ _ _ S G). intros g E. now rewrite (scoped_ok _ _ _ _ E A). Qed.

Lemma knowing_ok guards ds x p e : shown t (knowing guards ds) p e = true -> guarded guards x ->
  Forall (defines x) ds -> 0 <= eval x p.
Proof.
  intros S G D. eapply (shown_ok _ tables_ok); [|exact S].
  split; cbn [knowing enumerated known premises strict]; try easy; [constructor|].
  rewrite holds_join, holds_ineqs, holds_join_all. rewrite Forall_forall in D. auto using definition_holds.
Qed.

Lemma all_defined_ok guards ds : forall low done cs es left x, all_defined guards done ds cs es = Some left ->
  ordered m low (state_start m) ds = true ->
  (forall y, same_outside low (state_start m) x y -> guarded guards y /\ Forall (defines y) done) ->
  exists y, same_outside low (state_start m) x y /\ Forall (defines y) (done ++ ds).
Proof.
  induction ds as [|d ds IH]; cbn [all_defined ordered]; intros low done cs es left x H O Known.
  { exists x. rewrite app_nil_r. split; [easy|]. now apply Known. }
  destruct (Known x) as [G D]; [easy|].
  assert (exists value cs es, operates (op d) (eval x (left_of d)) (eval x (right_of d)) value /\
    all_defined guards (done ++ [d]) ds cs es = Some left)
    as (value & cs' & es' & V & H').
  { destruct (op d); cbn [operates]; [| |eauto 6..].
    - destruct es; [easy|]. passed H S. apply (knowing_ok _ _ x) in S; eauto 6.
    - destruct cs as [|c cs], es; try easy. passed H S. apply (knowing_ok _ _ x) in S; auto. reals in S. do 3 eexists.
      repeat split; [nra|exact H]. }
  apply andb_prop in O as [[[[L%Nat.leb_le U%Nat.ltb_lt]%andb_prop Left]%andb_prop Right]%andb_prop O].
  set (z := fun v => if (v =? variable d)%nat then value else x v).
  assert (Wider : forall y, same_outside (S (variable d)) (state_start m) z y -> same_outside low (state_start m) x y).
  { intros y Y v N. rewrite <- Y by lia. unfold z. now compare_nats. }
  destruct (IH _ _ _ _ _ z H' O) as (y & Y & All); [|exists y; rewrite <- app_assoc in All; auto].
  intros y Y. destruct (Known y (Wider _ Y)). split; [easy|]. apply Forall_app. split; [easy|]. constructor; [|easy].
  assert (A : agree (earlier m (variable d)) y x).
  { intros v E. unfold earlier in E. assert (v < variable d \/ state_start m <= v)%nat by (clear - E; scopes; lia).
    rewrite <- Y by lia. unfold z. now compare_nats. }
  unfold defines. rewrite (scoped_ok _ _ _ _ Left A), (scoped_ok _ _ _ _ Right A), <- Y by lia. unfold z.
  now rewrite Nat.eqb_refl.
Qed.

(** A state from which the cycle goes on. *)
Definition poised (guards : list poly) (x : point) : Prop :=
  passes x (once m) /\ (forall v, (v < controls_start m)%nat -> x v = fst (get b v)) /\ guarded guards x.

(** A round that plays its turn. *)
Record plays (tn : turn) (k : nat) (y : point) : Prop := {
  plays_closed : harmless y (close tn); plays_defined : Forall (defines y) (closed_quantities tn (phase_in m k));
  plays_round : in_round m (phase_in m k) y; plays_end : at_end m (phase_in m k) y }.

Lemma moved_closed tn state y v : harmless y (close tn) -> moved m (map (close tn) state) y v = moved m state y v.
Proof.
  intros C. unfold moved, put. destruct Nat.ltb; [easy|]. destruct (le_lt_dec (length state) (v - state_start m)).
  - now rewrite !nth_overflow by now rewrite ?map_length.
  - now rewrite (nth_map_in _ _ _ (var v)).
Qed.

Lemma playable_ok tn k following x : playable tn (phase_in m k) following = true -> poised (turn_guards tn) x ->
  exists y, agree (carried m) y x /\ plays tn k y /\ poised following (moved m (next (phase_in m k)) y).
Proof.
  intros [[[[[[_ Controls]%andb_prop Guards]%andb_prop Order]%andb_prop Listed]%andb_prop Matrices]%andb_prop
    H]%andb_prop (Once & Values & G).
  step H es E. pose proof (layout _ wf) as Lay. set (z := fun v => eval x (choice tn v)). set (ph := phase_in m k) in *.
  assert (Kept : forall y, same_outside (controls_end m) (state_start m) z y -> agree (carried m) x y).
  { intros y Y v V. rewrite <- Y by (clear - V Lay; scopes; lia). unfold z, choice. compare_nats; reals; auto.
    clear - V H0 H1 Lay. scopes. lia. }
  destruct (all_defined_ok _ _ _ _ _ _ _ z E Order) as (y & Y & D); [eauto using guarded_agree|]. cbn [app] in D.
  pose proof (Kept _ Y) as A.
  assert (Parameters : agree (is_parameter m) x y) by (intros v V; apply A; unfold carried; now rewrite V).
  assert (Choice : forall v, eval y (choice tn v) = y v).
  { intros v. destruct (le_lt_dec (controls_end m) v); [unfold choice; compare_nats; now reals|]. rewrite <- Y by lia.
    symmetry.
    apply (scoped_ok (carried m)); [|easy]. unfold choice. compare_nats; [easy|now apply forallb_nth]. }
  assert (C : harmless y (close tn)) by (intros p; unfold close; rewrite eval_subst; now apply eval_ext).
  assert (Shown :
    guarded (ineqs (closed_constraints tn ph) ++ flat_map (fun p => [p; popp p]) (eqs (closed_constraints tn ph)) ++
                           map (after m (closed_phase tn ph)) following) y).
  { apply Forall_forall. intros p (e & _ & S)%(forallb2_in _ _ _ _ H).
    apply (knowing_ok _ _ _ _ _ S); eauto using guarded_agree. }
  apply Forall_app in Shown as [I [Eq Next]%Forall_app].
  assert (M : holds y (closed_constraints tn ph)).
  { split; [easy|]. split; [|apply Forall_forall; intros; eapply is_semidefinite_ok, forallb_in; eassumption].
    rewrite Forall_flat_map in Eq. revert Eq. apply Forall_impl. intros p. rewrite !Forall_cons_iff. reals. lra. }
  apply (proj1 (holds_map _ _ _ _ C)) in M. rewrite !holds_join, holds_map in M by apply eval_after.
  assert (Closed : forall ds, Forall (defines y) (map (map_derived (close tn)) ds) -> Forall (defines y) ds).
  { intros ds. rewrite Forall_map. apply Forall_impl. intros d. unfold defines.
    cbn [map_derived op left_of right_of variable]. now rewrite !C. }
  pose proof (Closed _ D) as D'. clear Closed. rewrite !Forall_app, Forall_map in D'.
  assert (O : passes y (once m)) by (revert Once; now apply (once_agree _ fine)). pose proof wf as W.
  exists y. split; [intros v V; symmetry; auto|]. split; [split; auto|split; [|split]].
  - split; [|unfold passes; tauto]. apply Forall_forall.
    intros e (c & ? & V%(peq_ok y))%(forallb_in _ _ _ Listed)%existsb_exists.
    rewrite Choice in V. eauto.
  - split; [unfold passes; tauto|]. split; [|tauto]. apply andb_prop in W as [_ W].
    apply (Forall_tested _ _ _ _ W (proj2 (proj2 D'))).
    intros d V%Nat.ltb_lt. unfold defines. cbn [map_derived op left_of right_of variable].
    now rewrite !eval_after, (moved_below _ _ _ _ V).
  - revert O. apply (once_agree _ fine). intros v V%Nat.ltb_lt. rewrite moved_below; easy || lia.
  - intros v V. rewrite moved_below, <- Parameters; auto; [now apply Nat.ltb_lt|lia].
  - rewrite Forall_map in Next. revert Next. apply Forall_impl. intros g. rewrite eval_after. cbn [closed_phase next].
    now rewrite (eval_ext _ _ g (fun v => moved_closed _ _ _ v C)).
Qed.
End Cycle.

Definition state_of (b : box) : list poly :=
  map (fun i => Const (fst (get b (state_start m + i)))) (seq 0 (length (start m))).

Definition closed_model (b : box) (ps : list phase) : model := {|
  parameters_end := parameters_end m; controls_start := controls_start m; controls_end := controls_end m;
  ending_start := state_start m; state_start := state_start m; finite := []; common := unconstrained; once := no_stage;
  start := state_of b; phases := ps; schedule := seq 0 (length ps); discount := discount m;
  before_last := no_stage; after_last := no_stage |}.

Definition attains (a : attained) (f : formula) : bool :=
  let (P, p) := (length (first_controls a), length (turns a)) in
  let turn_at i := nth i (turns a) (Turn [] [] [] []) in
  computable m && formula_fits f && periodic m p &&
  given b <- begin m None (fixed_parameters a);
  given (rewards, b) <- play_prefix O b (first_controls a);
  given rest <- after_all (discount m) f rewards;
  all_below (alpha m) (fun v => is_point (get b v)) &&
  forallb (fun g => given c <- constant (subst (put m (state_of b)) g); qle 0 c) (turn_guards (turn_at O)) &&
  all_below p (fun i => playable (proof_tables (closed_proof a)) b (turn_at i) (phase_in m (P + i))
    (turn_guards (turn_at (S i mod p)))) &&
  tables_pass (proof_tables (closed_proof a)) &&
  proves (closed_model b (map (fun i => closed_phase b (turn_at i) (phase_in m (P + i))) (seq 0 p))) stated
    (closed_proof a) (Under (negated rest)).

Lemma play_prefix_ok (fine : computable m = true) rounds : forall k b rewards b' x, play_prefix k b rounds = Some
  (rewards, b') -> encloses b x -> ready m k x ->
  length rewards = length rounds /\ exists x', encloses b' x' /\ passes x' (once m) /\
  forall n xs, segment m (k + length rounds) n xs -> agree (carried m) (xs (k + length rounds)%nat) x' ->
  exists ys, segment m k (length rounds + n) ys /\ agree (carried m) (ys k) x /\
    (forall j, (k + length rounds <= j)%nat -> ys j = xs j) /\
             earned m ys k (length rounds + n) = discounted (discount m) rewards (earned m xs (k + length rounds) n).
Proof.
  induction rounds as [|controls rounds IH]; cbn [play_prefix length]; intros k b rewards b' x H B Ready.
  { injection H as <- <-. split; [easy|]. exists x. rewrite Nat.add_0_r. split; [easy|]. split; [apply Ready|].
    intros n xs. now exists xs. }
  step H c E. step H e P. destruct e as [later c']. passed H T. injection H as <- <-.
  destruct (enter_ok _ _ fine _ _ _ _ _ E B Ready) as (y & Y & A & Round & Next).
  destruct (IH _ _ _ _ _ P (move_ok _ _ _ _ _ Y) Next) as (L & x' & X & Once & Rest). split; [cbn; lia|].
  exists x'. do 2 (split; [easy|]). rewrite Nat.add_succ_r. intros n xs Seg A'.
  destruct (Rest n xs Seg A') as (zs & Seg' & Az & Same & Earned).
  destruct (segment_before _ _ _ _ _ Seg' Round Az) as (ys & Seg'' & <- & Same' & Earned'). exists ys.
  do 2 (split; [easy|]).
  split; [intros; rewrite Same', Same; easy || lia|]. cbn [plus].
  now rewrite Earned', Earned, (is_point_ok _ _ T (ieval_ok _ _ _ Y)).
Qed.

Theorem attains_ok a f N : attains a f = true -> (from f <= N)%nat ->
  (forall x k, run m N x -> (k < N)%nat -> holds (x k) stated) ->
  (0 < N)%nat /\ exists x, run m N x /\ formula_at f N <= total m N x.
Proof.
  unfold attains. set (P := length (first_controls a)). set (p := length (turns a)).
  set (turn_at := fun i => nth i (turns a) (Turn [] [] [] [])).
  intros [[[fine Fits]%andb_prop Period]%andb_prop H]%andb_prop L Facts. step H b0 Begin. step H e Prefix.
  destruct e as [rewards b]. step H rest Rest.
  apply andb_prop in H as [[[[Points First]%andb_prop Turns]%andb_prop Tables]%andb_prop Proves].
  pose proof (computable_wf _ fine) as wf. pose proof (layout _ wf) as Lay. pose proof (discount_positive _ wf) as D.
  destruct (begin_ok _ _ fine _ _ Begin) as (x0 & X0 & Ready & Start).
  destruct (play_prefix_ok fine _ _ _ _ _ _ Prefix X0 Ready) as (Len & x & X & Once & Whole). fold P in Len, Whole.
  cbn [plus] in Whole.
  destruct (after_all_ok _ (S (N - P - 1)) _ D ltac:(lia) _ _ Rest Fits) as (Pos & From & Value). rewrite Len in *.
  set (n := (N - P - 1)%nat) in *. assert (EN : N = S (P + n)) by lia. split; [lia|].
  rewrite Nat.add_succ_r, <- EN in Value.
  assert (Values : forall v, (v < alpha m)%nat -> x v = fst (get b v))
    by (intros v V; apply (is_point_ok _ _ (all_below_at _ _ _ Points V)), X).
  assert (State : forall y v, is_state m v = true -> moved m (state_of b) y v = x v).
  { intros y v V. assert (state_start m <= v < alpha m)%nat by (clear - V; scopes; lia). unfold state_of, alpha in *.
    rewrite moved_state, nth_map_seq, Values by (rewrite ?map_length, ?seq_length; lia). cbn [eval]. do 3 f_equal.
    lia. }
  assert (Phase : forall j, phase_in m (P + j mod p) = phase_in m (P + j)).
  { intros j. pose proof (position_below _ _ Period O).
    rewrite <- (position_phase _ _ Period), Nat.add_mod_idemp_r by lia. now apply position_phase. }
  assert (Play : forall j z, poised b (turn_guards (turn_at (j mod p))) z -> exists y, agree (carried m) y z /\
    plays b (turn_at (j mod p)) (P + j) y /\
    poised b (turn_guards (turn_at (S j mod p))) (moved m (next (phase_in m (P + j))) y)).
  { intros j z. apply (playable_ok _ _ Tables fine). rewrite <- Phase, <- (position_next _ _ Period).
    exact (all_below_at _ _ _ Turns (position_below _ _ Period j)). }
  assert (Cycle : forall n, exists ys, agree (carried m) (ys O) x /\
    (forall j, (j <= n)%nat -> plays b (turn_at (j mod p)) (P + j) (ys j)) /\
    (forall j, (j < n)%nat -> agree (carried m) (ys (S j)) (moved m (next (phase_in m (P + j))) (ys j))) /\
    poised b (turn_guards (turn_at (S n mod p))) (moved m (next (phase_in m (P + n))) (ys n))).
  { intros i. induction i as [|i (ys & A & Plays & Moves & Next)].
    - destruct (Play O x) as (y & ? & ? & ?);
        [|exists (fun _ => y); split; [easy|]; split; [intros j ->%Nat.le_0_r; easy|now split]].
      split; [easy|]. split; [intros; apply Values; unfold alpha; lia|]. pose proof (position_below _ _ Period O).
      rewrite Nat.mod_0_l by lia.
      apply Forall_forall. intros g G%(forallb_in _ _ _ First). step G c E. apply (constant_ok x) in E. fractions.
      rewrite <- E, eval_subst in G.
      erewrite eval_ext; [exact G|]. intros v. symmetry. destruct (is_state m v) eqn:V; [now apply State|].
      apply not_true_iff_false in V.
      destruct (le_lt_dec (state_start m) v); [apply moved_above|now apply moved_below]. unfold state_of.
      rewrite map_length, seq_length. clear - V l. scopes. lia.
    - destruct (Play _ _ Next) as (y & ? & ? & ?). exists (fun j => if (j =? S i)%nat then y else ys j). split; [easy|].
      split; [|split].
      + intros j J. compare_nats; [now subst j|apply Plays; lia].
      + intros j J. compare_nats; [now replace j with i by lia|apply Moves; lia].
      + now rewrite Nat.eqb_refl. }
  destruct (Cycle n) as (ys & A & Plays & Moves & _).
  destruct (Whole n (fun j => ys (j - P)%nat)) as (xs & Seg & A0 & Same & Earned).
  { split; [|split]; [intros j J; replace j with (P + (j - P))%nat at 1 by lia; apply Plays; lia| |rewrite add_sub_l;
      now apply Plays].
    intros j J. replace (S j - P)%nat with (S (j - P)) by lia. replace j with (P + (j - P))%nat at 2 by lia.
    apply Moves. lia. }
  { now rewrite Nat.sub_diag. }
  pose proof (segment_run _ fine _ _ _ Seg A0 Start) as Run. rewrite <- EN in Run. exists xs. split; [easy|].
  set (closed := closed_model _ _) in Proves.
  assert (Closed : forall j, phase_in closed j = closed_phase b (turn_at (j mod p)) (phase_in m (P + j))).
  { intros j. pose proof (position_below _ _ Period j). rewrite <- Phase.
    unfold phase_in at 1, phase_at, kind_of, cyclic. cbn [closed closed_model schedule phases].
    now rewrite map_length, !seq_length, seq_nth, nth_map_seq. }
  assert (Alpha : alpha closed = alpha m) by (unfold alpha, closed, state_of; cbn [closed_model start state_start];
    unfold state_of; now rewrite map_length, seq_length).
  apply (proves_ok _ _ _ _ (S n) ys) in Proves; [|lia| |].
  - cbn [meets] in Proves. rewrite negated_ok in Proves. specialize (Proves ltac:(cbn; lia)). unfold total in *.
    replace (N - 1)%nat with (P + n)%nat by lia. rewrite Value, Earned. replace (S n - 1)%nat with n in Proves by lia.
    assert (Minus : forall i j, (j + i <= n)%nat ->
      earned closed ys j i = - earned m (fun j => ys (j - P)%nat) (P + j) i).
    { induction i; intros j J; cbn [earned]; rewrite Closed, add_sub_l, ?IHi, ?Nat.add_succ_r by lia;
        cbn [closed_phase reward last];
        rewrite !eval_opp, !(plays_closed _ _ _ _ (Plays j ltac:(lia))); cbn [closed closed_model discount]; lra. }
    rewrite Minus, Nat.add_0_r in Proves by easy. clear - Proves D.
    induction rewards; cbn [discounted fold_right]; [lra|]. unfold discounted in *. nra.
  - split.
    + intros v V. unfold is_state in V. rewrite Alpha in V. rewrite A by (apply orb_true_iff; now right). symmetry.
      now apply State.
    + intros j J v V. unfold carried, is_state in V. rewrite Alpha in V. rewrite Closed, Moves by (easy || lia).
      symmetry. apply moved_closed, Plays. lia.
    + intros j J. rewrite Closed. split; [constructor|]. do 2 (split; [cbn; auto|]).
      split; [apply Plays; lia|cbn; auto].
    + split; cbn; auto.
  - intros j J. rewrite <- (add_sub_l P j), <- Same by lia. apply (Facts _ _ Run). lia.
Qed.
End Attained.
