(** The model that follows an unknown automaton, in blocks. Each new block is a weighted sum of old blocks after the
    automaton has read and emitted something, and each reward is the mass of such a sum. *)
From Seqbound Require Import Library.
From Seqbound Require Export Classical Instruments.

(** A weight, a block, and what the automaton does from there. *)
Definition flow := (Q * nat * history)%type.

Record system := {
  blocks : nat; first_weight : nat -> Q; kinds : nat; inflow : nat -> nat -> list flow; gains : nat -> list flow;
    endings : nat -> list flow;
  order : list nat; system_discount : Q;
  groups : list (list nat) }.  (* the blocks of a group stand for disjoint events *)

Section Blocks.
Variables (a : automata) (tick : bool) (rounds : option nat) (sys : system).

Definition device_of : device := if is_quantum a then quantum a tick else classical a tick.

Section Device.
Variable dev : device.
Let P := length (device_keys dev).
Let L := length (block_keys dev).

Definition block_at (n : nat) : block_of := keyed (P + n * L) (block_keys dev).
Definition along_path (h : history) (s : block_of) : block_of := fold_left (fun s e => emit dev e s) h s.
Definition poured (l : list flow) : block_of :=
  fun c => (∑ f ∈ l, scale (fst (fst f)) (along_path (snd f) (block_at (snd (fst f))) c))%P.
Definition laid_out (f : nat -> block_of) : list poly :=
  flat_map (fun n => map (f n) (block_keys dev)) (seq 0 (blocks sys)).

Definition block_system : plain := {|
  plain_parameters := P; plain_unknowns := P; plain_finite := []; plain_common := device_common dev;
  plain_start := laid_out (fun n c => if key_dec c (first_key dev) then Const (first_weight sys n) else p0);
  plain_kinds := kinds sys; plain_next := fun i => laid_out (fun n => poured (inflow sys i n));
  plain_reward := fun i => mass dev (poured (gains sys i)); plain_last := fun i => mass dev (poured (endings sys i));
  plain_schedule := order sys; plain_discount := system_discount sys |}.

Definition system_facts : constraints :=
  join_all (groups sys) (fun g => join_all g (fun n => block_facts dev (block_at n)) &
    at_least_zero [p1 - ∑ n ∈ g, mass dev (block_at n)]%P).
End Device.

Definition flow_fits (f : flow) : bool := (snd (fst f) <? blocks sys)%nat && forallb (followed a tick) (snd f).

Definition system_fits : bool :=
  (0 <? states a)%nat && (0 <? outputs a)%nat && forallb (forallb (below (blocks sys))) (groups sys) &&
  all_below (blocks sys) (fun n => qle 0 (first_weight sys n)) &&
  all_below (kinds sys) (fun i => forallb flow_fits (gains sys i) && forallb flow_fits (endings sys i) &&
    all_below (blocks sys) (fun n => forallb (fun f => flow_fits f && qle 0 (fst (fst f))) (inflow sys i n))).

Definition mix (E : nat -> ensemble) (l : list flow) : ensemble :=
  flat_map (fun f : flow => map (fun e => (fst (fst f) * fst e, snd e ++ snd f)) (E (snd (fst f)))) l.

Let kind k := cyclic (order sys) O k.

(** The histories that make up block n in round k. *)
Fixpoint histories (k n : nat) : ensemble :=
  match k with O => [(Q2R (first_weight sys n), [])] | S k => mix (histories k) (inflow sys (kind k) n) end.

Definition system_total (N : nat) (chance : history -> R) : R :=
  ∑ k < N, system_discount sys ^ k * mean (mix (histories k) (gains sys (kind k))) chance +
  system_discount sys ^ (N - 1) * mean (mix (histories (N - 1)) (endings sys (kind (N - 1)))) chance.

Lemma mean_mix E l F : mean (mix E l) F = ∑ f ∈ l, Q2R (fst (fst f)) * mean (E (snd (fst f))) (fun h => F (h ++ snd f)).
Proof. unfold mean, mix. rewrite sum_flat_map. under f I. rewrite sum_map. under e J. apply Rmult_assoc. Qed.

Lemma laid_out_at dev f n c : (n < blocks sys)%nat -> In c (block_keys dev) ->
  let i := (n * length (block_keys dev) + index_of c (block_keys dev))%nat in
  (i < length (laid_out dev f))%nat /\ nth i (laid_out dev f) p0 = f n c.
Proof.
  intros N I. unfold laid_out. destruct (index_of_in _ _ I) as [L _]. change (f n) with (f (O + n)%nat). generalize O.
  revert n N.
  induction (blocks sys) as [|b IH]; intros n N s; [lia|]. cbn [seq flat_map]. cbn zeta in *.
  rewrite app_length, map_length. destruct n; cbn [mult plus].
  - rewrite app_nth1, nth_index_of, Nat.add_0_r by now rewrite ?map_length. split; [lia|easy].
  - destruct (IH n ltac:(lia) (S s)) as [A B]. split; [lia|].
    rewrite app_nth2, map_length, Nat.add_succ_r by (rewrite map_length; lia).
    cbn [plus] in B. rewrite <- B. f_equal. lia.
Qed.

Let dev := device_of.
Let m := model_of rounds (block_system dev).
Hypotheses (wf : well_formed m = true) (fits : system_fits = true) (two : tick = true -> outputs a = 2%nat).

Lemma system_automata : automata_fit a tick.
Proof. unfold system_fits in fits. tests. nats. now split. Qed.

Lemma behaviour_lawful chance : behaviour a chance -> lawful a chance.
Proof. destruct (is_quantum a) eqn:E; [apply (quantum_lawful a tick)|apply (classical_lawful a tick)];
  auto using system_automata. Qed.

Lemma system_run N x chance : allowed rounds N -> run m N x ->
  realises a tick dev (clipped (length (device_keys dev)) (x O)) chance ->
  total m N x = system_total N chance /\
  forall k, (k < N)%nat -> (forall g, In g (groups sys) -> ∑ n ∈ g, mean (histories k n) chance <= 1) ->
    holds (x k) (system_facts dev).
Proof.
  intros Allowed R (vec & First & Laws). pose proof fits as F.
  apply andb_prop in F as [[[_ Groups]%andb_prop Weights]%andb_prop Flows].
  assert (Law : forall k, (k < N)%nat ->
    clipped (length (device_keys dev)) (x k) = clipped (length (device_keys dev)) (x O)).
  { intros k K. extensionality v. unfold clipped. destruct Nat.ltb eqn:E; [|easy]. symmetry.
    now apply (parameters_stay _ wf _ _ _ R K). }
  pose proof (fun k => all_below_at _ _ _ Flows (plain_kind _ _ wf k)) as Kind.
  cbn [block_system plain_schedule] in Kind.
  assert (Pour : forall k l, (k < N)%nat ->
    (forall n, (n < blocks sys)%nat -> stands dev vec (x k) (block_at dev n) (histories k n)) ->
    (forall f, In f l -> flow_fits f = true) -> stands dev vec (x k) (poured dev l) (mix (histories k) l)).
  { intros k l K Blocks Fit c I. unfold poured. rewrite mean_mix. reals. under f J. reals. f_equal.
    destruct (andb_prop _ _ (Fit f J)) as [B%Nat.ltb_lt Path]. revert c I.
    induction (snd f) as [|e h IH] using rev_ind; intros c I.
    - cbn [along_path fold_left]. rewrite (Blocks _ B c I). apply mean_ext. intros. now rewrite app_nil_r.
    - rewrite forallb_app in Path. cbn in Path. tests. unfold along_path. rewrite fold_left_app. cbn [fold_left].
      destruct (Laws (x k) (along_path dev h (block_at dev (snd (fst f))))
        (map (fun e => (fst e, snd e ++ h)) (histories k (snd (fst f)))) (Law k K)) as (_ & _ & E).
      + intros c' I'. rewrite IH by easy. unfold mean. now rewrite sum_map.
      + rewrite E by easy. unfold mean. rewrite sum_map. under u U. cbn. now rewrite app_assoc. }
  assert (Inflow : forall k n f, (n < blocks sys)%nat -> In f (inflow sys (kind k) n) -> flow_fits f = true /\
    qle 0 (fst (fst f)) = true).
  { intros k n f B I. destruct (andb_prop _ _ (Kind k)) as [_ A].
    apply andb_prop, (forallb_in _ _ _ (all_below_at _ _ _ A B) I). }
  assert (Blocks : forall k, (k < N)%nat -> forall n, (n < blocks sys)%nat ->
    stands dev vec (x k) (block_at dev n) (histories k n)).
  { induction k; intros K n B c I; unfold block_at, keyed; rewrite eval_var, <- Nat.add_assoc.
    - rewrite (plain_first _ (block_system dev) _ _ _ R); cbn [block_system plain_start]; [|now apply laid_out_at].
      rewrite (proj2 (laid_out_at _ _ _ _ B I)). unfold mean. cbn [histories]. rewrite sum_cons, sum_nil. cbn [fst snd].
      rewrite First by easy.
      destruct key_dec; reals; lra.
    - rewrite (plain_later _ (block_system dev) wf _ _ _ _ R K);
        cbn [block_system plain_start plain_next plain_schedule]; [|now apply laid_out_at].
      rewrite (proj2 (laid_out_at _ _ _ _ B I)). apply Pour; [lia|apply IHk; lia| |easy]. intros f J.
      now apply (Inflow k n). }
  assert (Mass : forall k l, (k < N)%nat -> forallb flow_fits l = true ->
    eval (x k) (mass dev (poured dev l)) = mean (mix (histories k) l) chance).
  { intros k l K Fit. apply Laws; [auto|]. apply Pour; auto. now apply forallb_forall. }
  split.
  - unfold m. rewrite plain_total by easy. destruct Allowed as [Pos _]. unfold system_total.
    cbn [block_system plain_discount plain_reward plain_last plain_schedule].
    f_equal; [under k K; specialize (Kind k)|specialize (Kind (N - 1)%nat)]; cbn beta in Kind; tests; rewrite Mass;
      easy || in_range.
  - intros k K Sums. apply holds_join_all. intros g G.
    pose proof (fun n I => proj1 (Nat.ltb_lt _ _) (forallb_in _ _ n (forallb_in _ _ _ Groups G) I)) as B.
    apply holds_join. split.
    + apply holds_join_all. intros n I%B. apply (Laws _ _ _ (Law k K) (Blocks k K n I)). clear - I Inflow Weights.
      revert n I. induction k; intros n I.
      * constructor; [|easy]. cbn. rewrite <- Q2R_0. apply qle_ok, (all_below_at _ _ _ Weights I).
      * apply Forall_flat_map, Forall_forall. intros f J. destruct (Inflow _ _ _ I J) as [[B%Nat.ltb_lt _]%andb_prop W].
        fractions.
        apply Forall_map. generalize (IHk _ B). apply Forall_impl. intros. now apply Rmult_le_pos.
    + apply holds_ineqs. constructor; [|easy]. reals. specialize (Sums g G).
      erewrite sum_ext by (intros n I%B; apply (Laws _ _ _ (Law k K) (Blocks k K n I))). lra.
Qed.

Theorem system_faithful N value : allowed rounds N ->
  (forall chance, lawful a chance -> system_total N chance = value chance /\
     forall k g, (k < N)%nat -> In g (groups sys) -> ∑ n ∈ g, mean (histories k n) chance <= 1) ->
  faithful m (system_facts dev) N (fun t => exists chance, behaviour a chance /\ t = value chance).
Proof.
  intros Allowed Value. assert (covers_all a tick dev) as [Sound Complete].
  { unfold dev, device_of.
    destruct (is_quantum a) eqn:E; [apply quantum_covers|apply classical_covers]; auto using system_automata. }
  split.
  - intros x R. destruct (Sound (clipped (length (device_keys dev)) (x O))) as (chance & B & Real).
    { destruct (run_round _ _ _ R O (proj1 Allowed)) as (L & C & _). apply (plain_common_agree _ _ wf (x O)); [|easy].
      intros v V. unfold clipped. unfold below in V. cbn in V. now rewrite V. }
    destruct (system_run _ _ _ Allowed R Real) as [T F], (Value _ (behaviour_lawful _ B)) as [V G]. split; [eauto|].
    exists (value chance). split; [eauto|lra].
  - intros t (chance & B & ->). destruct (Complete _ B) as (f & C & Real).
    destruct (plain_run _ _ wf N (fun _ => point_of (device_keys dev) f)) as (x & R & A);
      [easy|split; [constructor|exact C]|]. exists x. split; [easy|].
    destruct (Value _ (behaviour_lawful _ B)) as [<- _]. right. symmetry. apply (system_run _ _ _ Allowed R).
    replace (clipped _ _) with (point_of (device_keys dev) f); [easy|].
    extensionality v. unfold clipped. compare_nats; [now apply A, Nat.ltb_lt|]. apply nth_overflow.
    now rewrite map_length.
Qed.
End Blocks.
