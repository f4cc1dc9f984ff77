(** One inequality in the parameters and the controls of all rounds. *)
From Seqbound Require Import Library.
From Seqbound Require Export Round.

Section Direct.
Variable c : context.
Let P := controls_start c.
Let W := (ending_start c - controls_start c)%nat.

(** What each variable of the model stands for in round k, whose state is given. *)
Definition image (k : nat) (state : list poly) (v : nat) : poly :=
  if (v <? P)%nat then var v else if (v <? state_start c)%nat then var (v + k * W)
    else nth (v - state_start c) state p0.

Definition step_from (k : nat) (state : list poly) : list poly :=
  map (fun p => reduced (subst (image k state) p)) (next (phase_in c k)).

(** The states of rounds k to k + n. *)
Fixpoint unrolled (n k : nat) (state : list poly) : list (nat * list poly) :=
  (k, state) :: match n with O => [] | S n => unrolled n (S k) (step_from k state) end.

Definition direct_passes (N : nat) (bound : Q) (ws : list witness) : bool :=
  let rounds := unrolled (N - 1) O (start c) in
  let within (r : nat * list poly) := subst (image (fst r) (snd r)) in
  let first := (O, start c) in
  let final := nth (N - 1) rounds first in
  let ph := phase_in c (N - 1) in
  let gain := (∑ r ∈ rounds, scale (qpow (discount c) (fst r)) (within r (reward (phase_in c (fst r)))) +
               scale (qpow (discount c) (N - 1)) (within final (last ph)))%P in
  let (of_parameters, of_controls) :=
    (filter (fun e => fst e <? P)%nat (finite c), filter (fun e => P <=? fst e)%nat (finite c)) in
  witnessed (ctables c) {|
    width := (state_start c + (N - 1) * W)%nat;
    enumerated := of_parameters ++ flat_map (fun k => map (fun e => (fst e + k * W, snd e)%nat) of_controls) (seq 0 N);
    known := [];
    premises := join_all (if (controls_end c =? P)%nat then [first] else rounds)
      (fun r => map_constraints (within r) (common c)) &
                at_least_zero (cuts c) & map_constraints (within first) (assumed (once c)) &
                join_all rounds (fun r => map_constraints (within r) (assumed (phase_stage (phase_in c (fst r))))) &
                map_constraints (within final) (assumed (before_last c) &
                  map_constraints (after c ph) (assumed (after_last c)));
    strict := None |} (Const bound - gain) ws.

Context {N x} (H : along c N x).
Let wf := along_wf _ _ _ H.
Let R := along_run _ _ _ H.

(** The whole run as one point. *)
Let X : point := fun v =>
  if (v <? P)%nat then x O v else let k := if (v <? P + N * W)%nat then ((v - P) / W)%nat else (N - 1)%nat in
  x k (v - k * W)%nat.

Lemma X_at k v : (k < N)%nat -> (P <= v)%nat -> (v < ending_start c \/ k = N - 1)%nat -> X (v + k * W)%nat = x k v.
Proof.
  intros K V E. pose proof (layout _ wf). unfold X. destruct (le_lt_dec (ending_start c) v).
  - replace N with (S k) by lia. cbn [mult]. compare_nats; try (subst P W; lia). cbn zeta.
    replace (S k - 1)%nat with k by lia. f_equal. lia.
  - assert (v - P < W)%nat by (subst P W; lia). assert (S k * W <= N * W)%nat by now apply Nat.mul_le_mono_r.
    compare_nats. cbn zeta.
    rewrite <- (Nat.div_unique _ _ k (v - P)) by lia. f_equal. lia.
Qed.

Let faithful (r : nat * list poly) : Prop :=
  (fst r < N)%nat /\ forall v, is_state c v = true -> eval X (nth (v - state_start c) (snd r) p0) = x (fst r) v.
Let seen (r : nat * list poly) : point := fun v => eval X (image (fst r) (snd r) v).

Lemma seen_at r v : faithful r -> (v < alpha c)%nat -> in_any_round c v = true \/ fst r = (N - 1)%nat ->
  x (fst r) v = seen r v.
Proof.
  intros [K S] V E. unfold seen, image. compare_nats; reals.
  - unfold X. compare_nats. symmetry. apply (parameters_stay _ wf _ _ _ R K). now apply Nat.ltb_lt.
  - rewrite X_at; auto. scopes. lia.
  - rewrite S; auto. scopes. lia.
Qed.

Lemma seen_round r : faithful r -> agree (in_any_round c) (x (fst r)) (seen r).
Proof. intros F v V. apply seen_at; auto. pose proof (layout _ wf). scopes. lia. Qed.

Lemma first_faithful : faithful (O, start c).
Proof.
  split; [apply H|]. intros v V. cbn [fst snd]. rewrite (run_start _ _ _ R v V), moved_state by (scopes; lia).
  apply (scoped_ok (is_parameter c)); [apply forallb_nth; auto using start_scoped|]. intros u U%Nat.ltb_lt. unfold X, P.
  now compare_nats.
Qed.

Lemma unrolled_ok n : forall k state, faithful (k, state) -> (k + n < N)%nat ->
  Forall faithful (unrolled n k state) /\ map fst (unrolled n k state) = seq k (S n).
Proof.
  induction n; intros k state F L; [cbn; auto|]. destruct (IHn (S k) (step_from k state)) as [A B]; [|lia|].
  - split; [cbn; lia|]. intros v V. cbn [fst snd]. destruct (phase_scopes _ wf k) as (Len & _ & Scope & _).
    rewrite (run_next _ _ _ R), moved_state by (scopes; lia). unfold step_from.
    rewrite (nth_map_in _ _ _ p0), eval_reduced, eval_subst by (scopes; lia). symmetry.
    apply (scoped_ok (in_any_round c)); [now apply forallb_nth|apply (seen_round _ F)].
  - split; [now constructor|]. change (k :: map fst (unrolled n (S k) (step_from k state)) = k :: seq (S k) (S n)).
    now rewrite B.
Qed.

Theorem direct_ok bound ws : forallb (scoped (is_parameter c)) (cuts c) = true -> direct_passes N bound ws = true ->
  total c N x <= bound.
Proof.
  intros Cuts D. unfold direct_passes in D. pose proof (along_rounds _ _ _ H) as Pos. pose proof (layout _ wf) as Lay.
  destruct (unrolled_ok (N - 1) _ _ first_faithful) as [All Numbers]; [lia|].
  replace (S (N - 1)) with N in Numbers by lia.
  set (rounds := unrolled _ _ _) in *. set (final := nth _ rounds _) in *. rewrite Forall_forall in All.
  assert (Len : length rounds = N) by now rewrite <- (map_length fst), Numbers, seq_length.
  assert (Last : fst final = (N - 1)%nat) by (unfold final; rewrite <- (map_nth fst), Numbers, seq_nth; lia).
  assert (End : agree (below (alpha c)) (x (N - 1)%nat) (seen final)).
  { intros v V%Nat.ltb_lt. rewrite <- Last. apply seen_at; auto. apply All, nth_In. lia. }
  assert (Each : forall r, faithful r -> in_round c (phase_in c (fst r)) (seen r)).
  { intros r F. apply (in_round_agree _ wf _ _ _ (seen_round _ F)), R, F. }
  apply (witnessed_ok _ (along_tables _ _ _ H) X) in D.
  - reals in D. rewrite total_sum, <- Numbers, sum_map by easy. rewrite eval_subst in D. fold (seen final) in D.
    rewrite (scoped_ok _ _ _ (last _) (proj2 (proj2 (proj2 (proj2 (phase_scopes _ wf _))))) End).
    erewrite sum_ext; [apply Rminus_le; apply Ropp_le_cancel; rewrite Ropp_0, Ropp_minus_distr; exact D|].
    intros r I. cbn beta. reals. rewrite eval_subst. f_equal.
    eapply scoped_ok; [apply (phase_scopes _ wf)|now apply seen_round, All].
  - split; cbn [enumerated known premises strict]; try easy.
    + pose proof wf as S. unfold well_formed in S. tests. apply Forall_app. rewrite Forall_flat_map.
      split; apply Forall_forall.
      * intros e [I V]%filter_In. unfold X. rewrite V. destruct (run_round _ _ _ R O Pos) as [L _].
        now apply (proj1 (Forall_forall _ _) L).
      * intros k K. apply Forall_map, Forall_forall. intros e [I V]%filter_In. cbn [fst snd].
        assert (below (controls_end c) (fst e) = true) as B%Nat.ltb_lt
          by (revert I; now apply (forallb_in (fun e => below _ (fst e)))).
        apply in_seq in K. apply Nat.leb_le in V. rewrite X_at by lia. destruct (run_round _ _ _ R k) as [L _]; [lia|].
        now apply (proj1 (Forall_forall _ _) L).
    + assert (Map : forall r k, holds (seen r) k -> holds X (map_constraints (subst (image (fst r) (snd r))) k)).
      { intros r k. apply holds_map. intros. apply eval_subst. }
      rewrite !holds_join, !holds_join_all, holds_ineqs. repeat simple apply Logic.conj.
      * intros r I. apply Map, Each. destruct Nat.eqb; [destruct I as [<-|[]]; apply first_faithful|auto].
      * apply (Forall_tested _ _ _ _ Cuts (along_cuts _ _ _ H O X Pos)). intros p S.
        erewrite (scoped_ok _ _ X _ S); [easy|].
        intros v V%Nat.ltb_lt. unfold beside, X, P. now compare_nats.
      * apply Map, assumed_holds, Each, first_faithful.
      * intros r I. apply Map, assumed_holds, Each; auto.
      * apply Map. destruct (at_end_agree _ wf _ _ _ End (run_end _ _ _ R)).
        rewrite holds_join, holds_map by apply eval_after. auto using assumed_holds.
Qed.
End Direct.
