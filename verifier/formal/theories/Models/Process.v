(** An automaton that is coupled to a known process. The event of a block is that the process is in some state and,
    in a [pomdp], shows some signal. *)
From Seqbound Require Import Library.
From Seqbound Require Export Words.

Record event := {
  event_state : nat;
  reads : signal;                (* the inputs, with their probabilities given the event *)
  given_state : option nat -> Q }.  (* its probability given the state and the last answer *)

Section Process.
Variables (a : automata) (p : process).
Let T := length (signals p).
Let answers := None :: map Some (seq 0 (outputs a)).

Definition events_in (t : nat) : list event :=
  match later_signals p with
  | None => [{| event_state := t; reads := signal_in p t None; given_state := fun _ => 1%Q |}]
  | Some _ =>
      map (fun y => {| event_state := t; reads := [(y, 1%Q)];
                       given_state :=
                         fun b => qsum (signal_in p t b) (fun s => if (fst s =? y)%nat then snd s else 0%Q) |})
          (filter (fun y => existsb (fun b => existsb (fun s => fst s =? y)%nat (signal_in p t b)) answers)
            (seq 0 (inputs a)))
  end.

Definition events : list event := flat_map events_in (seq 0 T).
Definition no_event := {| event_state := O; reads := []; given_state := fun _ => 0%Q |}.

(** The automaton answers b in the state t, with the weight [w t b]. *)
Definition answering (numbered : list (nat * event)) (w : nat -> nat -> Q) : list flow :=
  flat_map (fun ne => flat_map (fun b => let c := w (event_state (snd ne)) b in
    if qzero c then [] else map (fun s => ((c * snd s)%Q, fst ne, [(fst s, b)])) (reads (snd ne))) (seq 0
      (outputs a))) numbered.

Definition entering (s : process_step) (earns : list Q) (t b : nat) : Q :=
  qsum (seq 0 T) (fun u => transition s t b u * entry earns u)%Q.

Definition process_system : system :=
  let all := events in
  let numbered := map (fun n => (n, nth n all no_event)) (seq 0 (length all)) in
  let step i := nth i (process_steps p) (ProcessStep [] [] []) in {|
  blocks := length all;
  first_weight := fun n => let e :=
    nth n all no_event in (entry (process_start p) (event_state e) * given_state e None)%Q;
  kinds := length (process_steps p);
  inflow := fun i n => let e := nth n all no_event in
    answering numbered (fun t b => let c := transition (step i) t b (event_state e) in
      if qzero c then c else (c * given_state e (Some b))%Q);
  gains := fun i => answering numbered
    (fun t b => qadd (entry (nth t (payoffs (step i)) []) b) (entering (step i) (rewards (step i)) t b));
  endings := fun i => answering numbered (entering (step i) (last_rewards p));
  order := seq 0 (length (process_steps p)); system_discount := process_discount p; groups := [seq 0 (length all)] |}.

Definition signal_fits (s : signal) : bool := ascending (map fst s) && forallb (fun e => fst e <? inputs a)%nat s &&
  is_distribution (map snd s).
Definition on_states (l : list Q) : bool := (length l =? T)%nat && is_distribution l.
Definition table_fits {A} (l : list (list A)) : bool :=
  (length l =? T)%nat && forallb (fun row => length row =? outputs a)%nat l.

Definition process_fits : bool :=
  forallb (fun s => table_fits (transitions s) && (length (rewards s) =? T)%nat &&
    (empty (payoffs s) || table_fits (payoffs s))) (process_steps p) &&
  (length (last_rewards p) =? T)%nat && match later_signals p with Some l => table_fits l | None => true end &&
  negb (empty (process_steps p)) && on_states (process_start p) &&
  all_below T (fun t => forallb (fun b => signal_fits (signal_in p t b)) answers) &&
  forallb (fun s => all_below T
    (fun t => all_below (outputs a) (fun b => on_states (nth b (nth t (transitions s) []) [])))) (process_steps p).

Hypothesis fit : process_fits = true.

Lemma signal_ok t b : In t (seq 0 T) -> In b answers ->
  (forall s, In s (signal_in p t b) -> (fst s < inputs a)%nat) /\ ∑ s ∈ signal_in p t b, Q2R (snd s) = 1.
Proof.
  intros I J. apply andb_prop in fit as [[_ F]%andb_prop _].
  destruct (andb_prop _ _ (forallb_in _ _ _ (forallb_in _ _ _ F I) J)) as [[_ R]%andb_prop [_ S]%andb_prop]. fractions.
  rewrite sum_map in S.
  split; [|easy]. intros s K. apply Nat.ltb_lt, (forallb_in _ _ _ R K).
Qed.

(** The events of a state divide it. *)
Lemma events_divide b (w : nat -> R) (G : nat -> nat -> R) : In b answers ->
  ∑ e ∈ events, w (event_state e) * given_state e b * ∑ s ∈ reads e, Q2R (snd s) * G (event_state e) (fst s) =
  ∑ t < T, w t * ∑ s ∈ signal_in p t b, Q2R (snd s) * G t (fst s).
Proof.
  intros B. unfold events. rewrite sum_flat_map. apply sum_ext. intros t I. unfold events_in.
  destruct (later_signals p) eqn:E.
  2: { rewrite sum_cons, sum_nil. cbn [event_state reads given_state]. unfold signal_in. rewrite E. reals. lra. }
  rewrite sum_map. cbn [event_state reads given_state]. set (listed := fun y => existsb _ answers).
  transitivity (∑ y ∈ filter listed (seq 0 (inputs a)), ∑ s ∈ signal_in p t b,
    (if (fst s =? y)%nat then w t * (snd s * G t y) else 0)).
  { apply sum_ext. intros y _. rewrite sum_cons, sum_nil. cbn [fst snd]. reals. under s S.
    destruct Nat.eqb; reals; lra. }
  rewrite sum_swap. under s S.
  assert (Filter : forall l f, sum (filter listed l) f = ∑ y ∈ l, (if listed y then f y else 0)).
  { induction l0; intros; [easy|]. cbn [filter]. rewrite sum_cons, <- IHl0. destruct (listed a0); [easy|lra]. }
  rewrite Filter, (sum_single _ (fst s)); [|now apply (signal_ok t b)|intros; destruct (listed i); now compare_nats].
  rewrite Nat.eqb_refl. replace (listed (fst s)) with true; [easy|]. symmetry. apply existsb_exists. exists b.
  split; [easy|].
  apply existsb_exists. exists s. now rewrite Nat.eqb_refl.
Qed.

Let event n := nth n events no_event.
Let spread (k : nat) (F : nat -> nat -> history -> R) : R :=
  ∑ n < length events, mean (histories process_system k n)
    (fun h => ∑ s ∈ reads (event n), Q2R (snd s) * F (event_state (event n)) (fst s) h).

Lemma mean_answering k w F :
  mean (mix (histories process_system k) (answering (map (fun n => (n, event n)) (seq 0 (length events))) w)) F =
  spread k (fun t y h => ∑ b < outputs a, w t b * F (h ++ [(y, b)])).
Proof.
  unfold answering, spread. rewrite mean_mix, sum_flat_map, sum_map. apply sum_ext. intros n _.
  rewrite sum_flat_map, mean_sum. cbn [fst snd].
  erewrite (sum_ext (reads _)) by (intros; rewrite mean_scale, mean_sum; apply sum_mul_l). rewrite sum_swap. under b B.
  destruct (qzero_spec (w (event_state (event n)) b)) as [Z|_].
  - symmetry. apply sum_zero. intros. rewrite mean_scale, Z. lra.
  - rewrite sum_map. under s S. rewrite mean_scale. cbn [fst snd]. reals. lra.
Qed.

Lemma step_kind k : nth (cyclic (seq 0 (length (process_steps p))) O k) (process_steps p) (ProcessStep [] [] []) =
  step_of_round p k.
Proof.
  unfold step_of_round, cyclic. rewrite seq_length, seq_nth; [easy|]. apply Nat.mod_upper_bound.
  unfold process_fits in fit. tests. now destruct (process_steps p).
Qed.

Lemma over_paths_ext k : forall F G, (forall t y h, (t < T)%nat -> (y < inputs a)%nat -> F t y h = G t y h) ->
  over_paths a p k F = over_paths a p k G.
Proof.
  induction k; intros F G E; cbn [over_paths]; fold T.
  - under t I. under s S. rewrite E; [easy|in_range|]. apply (signal_ok t None); cbn; auto.
  - apply IHk. intros t y h _ _. under b B. under u U. under s S. rewrite E; [easy|in_range|].
    apply (signal_ok u (Some b)); auto. right. now apply in_map.
Qed.

Lemma spread_paths k : forall F, spread k F = over_paths a p k F.
Proof.
  induction k; intros F; cbn [over_paths]; fold T.
  - rewrite <- (events_divide None (fun t => entry (process_start p) t) (fun t y => F t y [])),
      (sum_nth events no_event) by now left.
    unfold spread. under n I. unfold mean. cbn [histories process_system first_weight]. rewrite sum_cons, sum_nil.
    cbn [fst snd]. reals. unfold event. lra.
  - rewrite <- IHk. unfold spread at 1. cbn [histories process_system inflow order]. rewrite step_kind.
    fold process_system.
    erewrite sum_ext by (intros; apply mean_answering). unfold spread. rewrite sum_swap. apply sum_ext. intros n _.
    rewrite <- mean_sum.
    apply mean_ext. intros h. rewrite sum_swap. apply sum_ext. intros s _. rewrite <- sum_mul_l, sum_swap. f_equal.
    apply sum_ext. intros b B.
    rewrite <- (events_divide (Some b) (transition (step_of_round p k) (event_state (event n)) b)
      (fun u y => F u y (h ++ [(fst s, b)]))), (sum_nth events no_event)
      by (right; now apply in_map).
    apply sum_ext. intros n' _. fold (event n'). f_equal.
    destruct (qzero_spec (transition (step_of_round p k) (event_state (event n)) b (event_state (event n')))) as [->|_];
      reals; lra.
Qed.

Lemma paths_certain chance : lawful a chance -> forall k, over_paths a p k (fun _ _ h => chance h) = 1.
Proof.
  intros L. pose proof fit as F. apply andb_prop in F as [[[[_ Steps]%andb_prop Start]%andb_prop _]%andb_prop Rows].
  assert (Sum : forall l, on_states l = true -> ∑ t < T, Q2R (entry l t) = 1)
    by (intros l [<-%Nat.eqb_eq D]%andb_prop; now apply distribution_ok).
  induction k; cbn [over_paths]; fold T.
  - rewrite <- (Sum _ Start). apply sum_ext. intros t I.
    rewrite <- sum_mul_r, (proj2 (signal_ok t None I (or_introl eq_refl))), (chance_nil _ _ L). lra.
  - rewrite <- IHk. apply over_paths_ext. intros t y h I Y. rewrite <- (chance_split _ _ L h y Y). apply sum_ext.
    intros b B.
    erewrite sum_ext by (intros u U;
      rewrite <- sum_mul_r, (proj2 (signal_ok u (Some b) U (or_intror (in_map Some _ _ B)))); reflexivity).
    rewrite <- sum_mul_r. unfold transition. rewrite Sum; [lra|]. apply negb_true_iff in Steps.
    exact (forallb_in _ _ _ (all_below_at _ _ _ (forallb_in _ _ _ Rows (cyclic_in _ _ k Steps)) I) B).
Qed.

Theorem process_faithful rounds N : allowed rounds N -> derived_for rounds a false process_system ->
  faithful_system rounds N a false process_system (process_totals a p N).
Proof.
  intros Allowed [wf fits]. apply system_faithful; try easy. intros chance L.
  assert (Entering : forall s l t b, Q2R (entering s l t b) = on_entering p s l t b)
    by (intros; unfold entering, on_entering; reals; under u U; now reals).
  split.
  - unfold system_total, expected. cbn [process_system system_discount gains endings order]. fold process_system.
    f_equal; [apply sum_ext; intros k _|]; f_equal; rewrite step_kind, mean_answering, spread_paths;
      apply over_paths_ext; intros; under b B; reals; now rewrite Entering.
  - intros k g _ [<-|[]]. rewrite <- (paths_certain _ L k), <- spread_paths. right. unfold spread. apply sum_ext.
    intros n I. apply mean_ext. intros h.
    rewrite <- sum_mul_r. enough (∑ s ∈ reads (event n), Q2R (snd s) = 1) as -> by lra.
    assert (In (event n) events) as (t & J & E)%in_flat_map by (apply nth_In; in_range). unfold events_in in E.
    destruct (later_signals p).
    + apply in_map_iff in E as (y & <- & _). cbn [reads]. rewrite sum_cons, sum_nil. cbn [snd]. reals. lra.
    + destruct E as [<-|[]]. apply signal_ok; cbn; auto.
Qed.
End Process.
