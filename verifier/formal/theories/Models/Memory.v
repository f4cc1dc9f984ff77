(** The model of a referee. Its state is the distribution of the memory, without the last coordinate. *)
From Seqbound Require Import Library.
From Seqbound Require Export States.

Definition ceffects := nat -> nat -> cmatrix.
Definition denotes (Ep : ceffects) (E : effects) : Prop := forall x t u, at_point x (Ep t u) = E t u.

Section Score.
Variables (d : nat) (start : list Q) (E : nat -> effects).
Let T := length start.

Definition score (n : nat) (points : nat -> R) (rho : nat -> nat -> matrix) (N : nat) : R :=
  ∑ u < n, points u * memory d start E rho N u.

Lemma memory_same rho sigma N : (forall k t, (k < N)%nat -> (t < T)%nat -> same d (rho k t) (sigma k t)) ->
  forall u, memory d start E rho N u = memory d start E sigma N u.
Proof. induction N; intros S u; [easy|]. cbn [memory]. under t I. rewrite IHN by auto. f_equal.
  apply born_same, S; in_range. Qed.

Lemma score_same n points rho sigma N : (forall k t, (k < N)%nat -> (t < T)%nat -> same d (rho k t) (sigma k t)) ->
  score n points rho N = score n points sigma N.
Proof. intros S. unfold score. under u U. f_equal. now apply memory_same. Qed.

Lemma score_S n points rho N :
  score n points rho (S N) = score T (fun t => ∑ u < n, points u * born (seq 0 d) (rho N t) (E N t u)) rho N.
Proof. unfold score. cbn [memory]. erewrite sum_ext by (intros; apply sum_mul_l). rewrite sum_swap. under t I.
  under u U. lra. Qed.

(** The score is linear in the states of each round, so they can be replaced one round at a time. *)
Theorem dominance {X} (ok : X -> Prop) (sent : X -> nat -> matrix) rho :
  (forall k G, exists x, ok x /\ ∑ t < T, born (seq 0 d) (rho k t) (G t) <= ∑ t < T, born (seq 0 d) (sent x t) (G t)) ->
  forall N n points, exists xs, (forall k, ok (xs k)) /\
    score n points rho N <= score n points (fun k => sent (xs k)) N.
Proof.
  intros Better. induction N; intros n points.
  { destruct (Better O (fun _ => identity)) as (x & ? & _). exists (fun _ => x). split; [easy|now right]. }
  rewrite score_S. edestruct IHN as (xs & Ok & L).
  destruct (Better N (fun t i j => ∑ u < n, real
    (memory d start E (fun k => sent (xs k)) N t * points u) * E N t u i j)%C) as (x & ? & L').
  exists (fun k => if (k =? N)%nat then x else xs k). split; [intros; now destruct Nat.eqb|].
  eapply Rle_trans; [exact L|].
  rewrite score_S, Nat.eqb_refl, (score_same _ _ (fun k => sent (if (k =? N)%nat then x else xs k))
    (fun k => sent (xs k))) by (intros; now compare_nats).
  eapply Rle_trans; [|eapply Rle_trans; [exact L'|]]; right; unfold score; apply sum_ext; intros t _;
    rewrite born_mix_r; under u U; lra.
Qed.

(** Round k measures a POVM in each state of the memory. *)
Definition measures (k : nat) : Prop := forall t rho, (t < T)%nat -> density (seq 0 d) rho ->
  (forall u, (u < T)%nat -> 0 <= born (seq 0 d) rho (E k t u)) /\ ∑ u < T, born (seq 0 d) rho (E k t u) = 1.

Lemma memory_distribution rho N : is_distribution start = true -> (forall k, (k < N)%nat -> measures k) ->
  (forall k t, (k < N)%nat -> density (seq 0 d) (rho k t)) ->
  (forall u, (u < T)%nat -> 0 <= memory d start E rho N u) /\ ∑ u < T, memory d start E rho N u = 1.
Proof.
  intros []%distribution_ok. induction N; intros M D; [split; [intros; apply H|exact H0]|].
  destruct IHN as [P One]; auto. cbn [memory]. fold T. split.
  - intros u U. apply sum_nonneg. intros t I. apply Rmult_le_pos; [apply P; in_range|apply M; auto; in_range].
  - rewrite sum_swap, <- One. apply sum_ext. intros t I.
    rewrite <- sum_mul_l, (fun K I D => proj2 (M N K t _ I D)); auto; [lra|in_range].
Qed.
End Score.

Record testing := {
  system_dimension : nat; first_memory : list Q; step_count : nat; step_effects : nat -> ceffects;
    testing_order : list nat;
  final_effects : nat -> ceffects; points : list Q }.
   (* for each kind of last round, and for each way in which it ends *)

(** The unknowns, of which the first are parameters, and the state that they send in each state of the memory. *)
Record sender := { sender_parameters : nat; sender_unknowns : nat; sender_finite : listings;
  sender_common : constraints; sends : nat -> cmatrix }.

Section Referee.
Variables (rounds : option nat) (r : testing) (s : sender).
Let d := system_dimension r.
Let T := length (first_memory r).

Definition remembered : nat -> poly := weight T (fun t => var (sender_unknowns s + t)).

Definition referee_model : plain :=
  let sent := memo T (sends s) in
  let advance (E : ceffects) u := (∑ t < T, remembered t * fst (cpairing d (sent t) (E t u)))%P in {|
  plain_parameters := sender_parameters s; plain_unknowns := sender_unknowns s;
  plain_finite := sender_finite s; plain_common := sender_common s;
  plain_start := map (fun t => Const (entry (first_memory r) t)) (seq 0 (T - 1)); plain_kinds := step_count r;
  plain_next := fun i => map (advance (step_effects r i)) (seq 0 (T - 1)); plain_reward := fun _ => p0;
  plain_last := fun i => let E :=
    final_effects r i in (∑ u < length (points r), scale (entry (points r) u) (advance E u))%P;
  plain_schedule := testing_order r; plain_discount := 1 |}.

Definition memory_facts : constraints := at_least_zero (map remembered (seq 0 T)).

Definition testing_fits : bool :=
  (2 <=? d)%nat && is_distribution (first_memory r) &&
  all_below (step_count r) (fun i => let E := step_effects r i in all_below T (fun t => is_povm d T (E t))) &&
  all_below T (fun t => matrix_scoped (below (sender_unknowns s)) (sized d (sends s t))).

Definition chosen (x : point) : Prop := listed x (sender_finite s) /\ holds x (sender_common s).
Definition sent_at (x : point) (t : nat) : matrix := at_point x (sends s t).

Variables (N : nat) (E : nat -> effects).
Let kind k := cyclic (testing_order r) O k.

(** The model has been checked, and [E] are the effects of its N rounds. *)
Record referee_ok : Prop := {
  ok_rounds : allowed rounds N; ok_wf : well_formed (model_of rounds referee_model) = true;
    ok_fits : testing_fits = true;
  ok_steps : forall k, (S k < N)%nat -> denotes (step_effects r (kind k)) (E k);
  ok_final : denotes (final_effects r (kind (N - 1))) (E (N - 1)%nat) }.

Hypothesis Ok : referee_ok.
Let wf := ok_wf Ok.

Definition scored (rho : nat -> nat -> matrix) : R :=
  score d (first_memory r) E (length (points r)) (entry (points r)) rho N.

Lemma ok_basics : (2 <= d)%nat /\ is_distribution (first_memory r) = true /\ (0 < T)%nat.
Proof.
  pose proof (ok_fits Ok) as F. unfold testing_fits in F. tests. nats. repeat split; auto.
  apply Nat.neq_0_lt_0. intros Z%length_zero_iff_nil. rewrite Z in H2. discriminate H2.
Qed.

Lemma step_measures k : denotes (step_effects r (kind k)) (E k) -> measures d (first_memory r) E k.
Proof.
  intros Same t rho I D. destruct (andb_prop _ _ (ok_fits Ok)) as [[_ P]%andb_prop _].
  destruct (is_povm_ok (fun _ => 0) _ _ _ _ (all_below_at _ _ _ (all_below_at _ _ _ P (plain_kind _ _ wf k)) I) D)
    as [A B].
  split; [intros u U; rewrite <- (Same (fun _ => 0)); now apply A|]. rewrite <- B. under u U. f_equal. symmetry.
  apply Same.
Qed.

Lemma sent_agree x y t : agree (below (sender_unknowns s)) x y -> (t < T)%nat -> same d (sent_at x t) (sent_at y t).
Proof.
  intros A I i j Hi Hj. destruct (andb_prop _ _ (ok_fits Ok)) as [_ S].
  destruct (andb_prop _ _ (all_places_at _ _ _ _ (all_below_at _ _ _ S I) Hi Hj)). apply C_eq; eapply scoped_ok; eauto.
Qed.

Hypothesis Sends : forall x t, chosen x -> density (seq 0 d) (sent_at x t).

Lemma referee_run x : run (model_of rounds referee_model) N x ->
  (forall k, (k < N)%nat -> holds (x k) memory_facts) /\
    total (model_of rounds referee_model) N x = scored (fun k => sent_at (x k)).
Proof.
  intros R. destruct ok_basics as (_ & Start & Pos). set (rho := fun k => sent_at (x k)).
  assert (Distribution := fun k (K : (k < N)%nat) => memory_distribution d _ E rho k Start
    (fun j J => step_measures j (ok_steps Ok j (Nat.le_lt_trans _ _ _ J K)))
    (fun j t J => Sends _ t (let (L, C) := run_round _ _ _ R j (Nat.lt_trans _ _ _ J K) in Logic.conj L (proj1 C)))).
    fold T in Distribution.
  assert (Advance : forall k Ep u, denotes Ep (E k) ->
    (forall t, In t (seq 0 T) -> eval (x k) (remembered t) = memory d (first_memory r) E rho k t) ->
    eval (x k) (∑ t < T, remembered t * fst (cpairing d (memo T (sends s) t) (Ep t u)))%P = memory d
      (first_memory r) E rho (S k) u).
  { intros k Ep u Same M. rewrite memo_ok. cbn [memory]. reals. under t I.
    now rewrite eval_mul, M, eval_fst, cpairing_ok, Same. }
  assert (Memory : forall k, (k < N)%nat -> forall t, In t (seq 0 T) ->
    eval (x k) (remembered t) = memory d (first_memory r) E rho k t).
  { intros k. induction k as [k IH] using lt_wf_ind. intros K.
    assert (Free : forall t, (S t < T)%nat -> x k (sender_unknowns s + t)%nat = memory d (first_memory r) E rho k t).
    { intros t I. destruct k;
        [rewrite (plain_first _ referee_model _ _ _ R)|rewrite (plain_later _ referee_model wf _ _ _ _ R K)];
        cbn [referee_model plain_start plain_next plain_schedule]; rewrite ?map_length, ?seq_length, ?nth_map_seq;
          try lia; [easy|].
      apply Advance; [now apply (ok_steps Ok)|apply IH; lia]. }
    intros t I. nats. unfold remembered, weight. destruct (Nat.eqb_spec (S t) T) as [L|]; reals; [|apply Free; lia].
    destruct (Distribution k K) as [_ One]. rewrite <- L, sum_S in One.
    rewrite (sum_ext _ _ (fun u => memory d (first_memory r) E rho k u)); [lra|].
    intros u U. reals. apply Free. in_range. }
  split.
  - intros k K. apply holds_ineqs, Forall_map, Forall_forall. intros t I. rewrite Memory by easy.
    apply (Distribution k K). in_range.
  - rewrite plain_total by apply Ok. destruct (ok_rounds Ok) as [PosN _].
    cbn [referee_model plain_discount plain_reward plain_last plain_schedule].
    rewrite sum_zero by (intros; reals; lra). rewrite Q2R_1, pow1, Rplus_0_l, Rmult_1_l, eval_sum. unfold scored, score.
    under u U.
    rewrite eval_scale, Advance; [do 2 f_equal; lia|apply Ok|apply Memory; lia].
Qed.

Definition referee_faithful : (R -> Prop) -> Prop := faithful (model_of rounds referee_model) memory_facts N.

Theorem choices_faithful : referee_faithful (fun t => exists xs,
  (forall k, agree (below (sender_parameters s)) (xs (S k)) (xs k)) /\ (forall k, chosen (xs k)) /\
    t = scored (fun k => sent_at (xs k))).
Proof.
  destruct (ok_rounds Ok) as [Pos _]. split.
  - intros x R. destruct (referee_run x R) as [F ->]. split; [easy|]. eexists.
    split; [exists (fun k => x (Nat.min k (N - 1))); split; [|split; [|reflexivity]]|].
    + intros k v V. rewrite <- !(fun k K => parameters_stay _ wf _ _ (Nat.min k (N - 1)) R K v V); easy || lia.
    + intros k. destruct (run_round _ _ _ R (Nat.min k (N - 1))) as (L & C & _); [lia|]. now split.
    + right. apply score_same. intros. now rewrite Nat.min_l by lia.
  - intros t (xs & Fixed & Chosen & ->). destruct (plain_run _ _ wf N xs Fixed Chosen) as (x & R & A). exists x.
    split; [easy|].
    rewrite (proj2 (referee_run x R)). right. apply score_same. intros. apply sent_agree; [apply A|easy].
Qed.

(** A sender whose unknowns are all parameters. *)
Theorem fixed_faithful : sender_parameters s = sender_unknowns s ->
  referee_faithful (fun t => exists x, chosen x /\ t = scored (fun _ => sent_at x)).
Proof.
  intros All. apply (faithful_iff _ _ _ _ _ choices_faithful). intros t.
  split; [|intros (x & C & ->); now exists (fun _ => x)].
  intros (xs & Fixed & Chosen & ->). exists (xs O). split; [easy|]. apply score_same. intros k u _. apply sent_agree.
  rewrite <- All.
  induction k; intros v V; [easy|]. now rewrite Fixed, IHk.
Qed.
End Referee.

(** n copies of an unknown as controls. Each state of the memory has its own, or all have the only one. *)
Definition copies (u : unknown) (n : nat) : sender :=
  let copy t v := var (t * variables u + v) in {|
  sender_parameters := 0; sender_unknowns := n * variables u; sender_finite := [];
  sender_common := join_all (seq 0 n) (fun t => demands_of u (copy t));
  sends := fun t => matrix_of u (copy (Nat.min t (n - 1))) |}.

Lemma copies_give u n P x t : (0 < n)%nat -> gives u P -> chosen (copies u n) x -> P (sent_at (copies u n) x t).
Proof. intros N G [_ H]. apply G. apply (proj1 (holds_join_all _ _ _) H (Nat.min t (n - 1))). in_range. Qed.

Lemma copies_match d u n P rho G : matches d u P -> (forall t, P (rho t)) ->
  exists x, chosen (copies u n) x /\ forall t, (t < n)%nat ->
    born (seq 0 d) (rho t) (G t) <= born (seq 0 d) (sent_at (copies u n) x t) (G t).
Proof.
  intros M All.
  destruct (choose_below (fun t (f : point) => forall x c, (forall v, (v < variables u)%nat -> eval x (c v) = f v) ->
    holds x (demands_of u c) /\ born (seq 0 d) (rho t) (G t) <= born (seq 0 d) (at_point x (matrix_of u c)) (G t))
      (fun _ => 0) n) as [f F].
  { intros t _. destruct (M _ (G t) (All t)) as (sigma & [f F] & L). exists f. intros x c [H S]%F.
    now rewrite (born_same _ _ _ _ S). }
  exists (fun v => f (v / variables u)%nat (v mod variables u)%nat).
  split; [split; [constructor|apply holds_join_all; intros t I; apply (F t); [in_range|]]|intros t I; unfold sent_at;
    cbn [copies sends]; rewrite Nat.min_l by lia; apply F; [easy|]];
    intros v V; now rewrite eval_var, digit_high, digit_low.
Qed.
