(** What it is for a model to be that of a statement, and models that have no derived quantities. *)
From Seqbound Require Import Library.
From Seqbound Require Export Sequential.

(** The runs of the model and the totals of the statement have the same supremum, and the facts hold in every run. *)
Definition faithful (m : model) (facts : constraints) (N : nat) (totals : R -> Prop) : Prop :=
  (forall x, run m N x -> (forall k, (k < N)%nat -> holds (x k) facts) /\ exists t, totals t /\ total m N x <= t) /\
  (forall t, totals t -> exists x, run m N x /\ t <= total m N x).

Lemma faithful_iff m facts N P Q : faithful m facts N P -> (forall t, P t <-> Q t) -> faithful m facts N Q.
Proof.
  intros [A B] E. split; [|intros t T%E; auto]. intros x R. destruct (A x R) as (F & t & T%E & L). eauto.
Qed.

Lemma faithful_bounds m facts N (P Q : R -> Prop) : faithful m facts N P ->
  (forall t, P t -> exists u, Q u /\ t <= u) -> (forall t, Q t -> exists u, P u /\ t <= u) -> faithful m facts N Q.
Proof.
  intros [A B] Up Down. split.
  - intros x R. destruct (A x R) as (F & t & (u & ? & ?)%Up & L). split; [easy|]. exists u. split; [easy|lra].
  - intros t (u & (x & R & ?)%B & ?)%Down. exists x. split; [easy|lra].
Qed.

(** N is the statement's number of rounds, if it has one. *)
Definition allowed (rounds : option nat) (N : nat) : Prop := (0 < N)%nat /\ forall n, rounds = Some n -> n = N.

Record plain := {
  plain_parameters : nat; plain_unknowns : nat; plain_finite : listings; plain_common : constraints;
    plain_start : list poly;
  plain_kinds : nat; plain_next : nat -> list poly; plain_reward : nat -> poly; plain_last : nat -> poly;
  plain_schedule : list nat; plain_discount : Q }.

Section Plain.
Variables (rounds : option nat) (p : plain).
Let kind k := cyclic (plain_schedule p) O k.

(** If N is given, every phase has the last reward of round N. *)
Definition model_of : model :=
  let final := do N <- rounds; Some (plain_last p (kind (N - 1))) in {|
  parameters_end := plain_parameters p; controls_start := plain_parameters p; controls_end := plain_unknowns p;
  ending_start := plain_unknowns p; state_start := plain_unknowns p; finite := plain_finite p; common := plain_common p;
  once := no_stage; start := plain_start p;
  phases := map (fun i => {| phase_stage := no_stage; next := plain_next p i; reward := plain_reward p i;
                             last := match final with Some q => q
                               | None => plain_last p i end |}) (seq 0 (plain_kinds p));
  schedule := plain_schedule p; discount := plain_discount p; before_last := no_stage; after_last := no_stage |}.

Hypothesis wf : well_formed model_of = true.

Lemma plain_kind k : (kind k < plain_kinds p)%nat.
Proof. pose proof (kind_exists _ wf k) as K. cbn in K. now rewrite map_length, seq_length in K. Qed.

Lemma plain_phase k : phase_in model_of k = {| phase_stage := no_stage; next := plain_next p (kind k);
reward := plain_reward p (kind k);
  last := plain_last p (kind match rounds with Some N => N - 1 | None => k end) |}.
Proof. unfold phase_in, phase_at. cbn [model_of phases]. rewrite nth_map_seq by apply plain_kind. now destruct rounds.
  Qed.

Lemma plain_total N x : allowed rounds N -> total model_of N x =
  ∑ k < N, plain_discount p ^ k * eval (x k) (plain_reward p (kind k)) + plain_discount p ^ (N - 1) * eval
    (x (N - 1)%nat) (plain_last p (kind (N - 1))).
Proof.
  intros [Pos Fixed]. rewrite total_sum, plain_phase by easy. f_equal; [under k K; now rewrite plain_phase|].
  cbn [last]. destruct rounds; now rewrite ?(Fixed _ eq_refl).
Qed.

Lemma plain_first N x i : run model_of N x -> (i < length (plain_start p))%nat ->
  x O (plain_unknowns p + i)%nat = eval (x O) (nth i (plain_start p) p0).
Proof. intros R I. rewrite (run_start _ _ _ R), moved_state; cbn [model_of state_start start];
  [now rewrite add_sub_l|lia|]. clear wf. scopes. cbn. lia. Qed.

Lemma plain_later N x k i : run model_of N x -> (S k < N)%nat -> (i < length (plain_start p))%nat ->
  x (S k) (plain_unknowns p + i)%nat = eval (x k) (nth i (plain_next p (kind k)) p0).
Proof.
  intros R K I. destruct (phase_scopes _ wf k) as [L _]. rewrite (run_next _ _ _ R k K), moved_state.
  - rewrite plain_phase. cbn. now rewrite add_sub_l.
  - rewrite L. cbn. lia.
  - clear wf L. scopes. cbn. lia.
Qed.

Lemma plain_common_agree x y : agree (below (plain_unknowns p)) x y -> listed x (plain_finite p) /\
  holds x (plain_common p) ->
  listed y (plain_finite p) /\ holds y (plain_common p).
Proof. intros A []. unfold well_formed in wf. tests.
  split; [eapply (listed_agree (below _))|eapply holds_agree]; eassumption. Qed.

Fixpoint played (u : nat -> point) (k : nat) : point := fun v =>
  if (v <? plain_unknowns p)%nat then u k v else
  match k with O => moved model_of (plain_start p) (u O) v | S k => moved model_of (next (phase_in model_of k))
    (played u k) v end.

(** Any choice of the unknowns that meets the constraints makes a run. *)
Lemma plain_run N u : (forall k, agree (below (plain_parameters p)) (u (S k)) (u k)) ->
  (forall k, listed (u k) (plain_finite p) /\ holds (u k) (plain_common p)) ->
  exists x, run model_of N x /\ forall k, agree (below (plain_unknowns p)) (u k) (x k).
Proof.
  intros Fixed Common. pose proof (layout _ wf) as Lay. cbn in Lay.
  assert (A : forall k, agree (below (plain_unknowns p)) (u k) (played u k))
    by (intros [] v V; cbn [played]; unfold below in V; now rewrite V).
  exists (played u). split; [split|easy].
  - intros v V. assert (plain_unknowns p <= v < plain_unknowns p + length (plain_start p))%nat
      by (clear - V; scopes; cbn in V; lia).
    rewrite <- (moved_agree _ _ _ (u O) _ _ (start_scoped _ wf)); [cbn [played]; now compare_nats| |easy].
    intros w W%Nat.ltb_lt. apply A, Nat.ltb_lt. cbn in W. lia.
  - intros k K v V. cbn [played]. compare_nats; [|easy]. rewrite moved_below, <- A by (easy || now apply Nat.ltb_lt).
    apply Fixed. clear - V H. scopes. cbn in V. lia.
  - intros k K. rewrite plain_phase. destruct (plain_common_agree _ _ (A k) (Common k)).
    split; [|split; [|split]]; cbn; auto.
  - split; cbn; auto.
Qed.
End Plain.

(** The variable of a key, in a list whose variables begin at [first]. *)
Definition keyed (first : nat) (keys : list key) (k : key) : poly := var (first + index_of k keys).

(** The point that gives each key of a list its value. *)
Definition point_of (keys : list key) (f : key -> R) : point := fun v => nth v (map f keys) 0.

Lemma eval_keyed keys f k : In k keys -> eval (point_of keys f) (keyed O keys k) = f k.
Proof. intros. unfold keyed. rewrite eval_var. now apply nth_index_of. Qed.

Definition part_of (M : matrix) (c : key) : R := (if (nth 2 c O =? 0)%nat then Re else Im) (M (nth 0 c O) (nth 1 c O)).

Lemma eval_coordinate x M c : eval x (coordinate M c) = part_of (fun i j => ceval x (M i j)) c.
Proof. unfold coordinate, part_of. now destruct Nat.eqb. Qed.

Lemma choose_below {A} (P : nat -> A -> Prop) (default : A) n :
  (forall i, (i < n)%nat -> exists v, P i v) -> exists f, forall i, (i < n)%nat -> P i (f i).
Proof.
  induction n; intros H; [exists (fun _ => default); lia|]. destruct IHn as [f F]; [auto|].
  destruct (H n) as [v V]; [lia|].
  exists (fun i => if (i =? n)%nat then v else f i). intros. compare_nats; [now subst|apply F; lia].
Qed.

(** The same function, with each of its first n values computed once. *)
Definition memo {A} (n : nat) (f : nat -> A) : nat -> A :=
  let table := map f (seq 0 n) in fun i => match nth_error table i with Some a => a | None => f i end.

Lemma memo_ok {A} n (f : nat -> A) : memo n f = f.
Proof.
  extensionality i. unfold memo. destruct nth_error eqn:E; [|easy]. rewrite <- (nth_error_nth _ _ (f O) E).
  apply nth_map_seq.
  rewrite <- (seq_length n 0), <- (map_length f). apply nth_error_Some. congruence.
Qed.

(** Sets every variable from n on to 0. *)
Definition clip (n : nat) : poly -> poly := subst (fun v => if (v <? n)%nat then var v else p0).
Definition clipped (n : nat) (x : point) : point := fun v => if (v <? n)%nat then x v else 0.

Lemma eval_clip n x p : eval x (clip n p) = eval (clipped n x) p.
Proof. unfold clip, clipped. rewrite eval_subst. apply eval_ext. intros v. destruct Nat.ltb; now reals. Qed.

(** Σ i < n, Σ a < d as one sum over i d + a. *)
Lemma Csum_digits n d f : Csum (seq 0 (n * d)) f = (∑ i < n, ∑ a < d, f (i * d + a)%nat)%C.
Proof.
  induction n; [easy|]. rewrite Csum_S, <- IHn, Nat.mul_succ_l, seq_app, Csum_app. f_equal. cbn [plus].
  generalize (n * d)%nat. clear.
  intros s. induction d; [easy|]. now rewrite !seq_S, !Csum_app, IHd.
Qed.

Lemma digit_high i a d : (a < d)%nat -> ((i * d + a) / d = i)%nat.
Proof. intros. symmetry. apply (Nat.div_unique _ _ _ a); lia. Qed.
Lemma digit_low i a d : (a < d)%nat -> ((i * d + a) mod d = a)%nat.
Proof. intros. symmetry. apply (Nat.mod_unique _ _ i); lia. Qed.
Lemma digits_range n d i a : (i < n)%nat -> (a < d)%nat -> (i * d + a < n * d)%nat.
Proof. nia. Qed.
Lemma digits_of n d v : (v < n * d)%nat -> (v / d < n /\ v mod d < d /\ v = v / d * d + v mod d)%nat.
Proof.
  intros. assert (d <> O) by lia. pose proof (Nat.div_mod v d). split; [apply Nat.div_lt_upper_bound; lia|].
  split; [now apply Nat.mod_upper_bound|lia].
Qed.
