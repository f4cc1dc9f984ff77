(** The sequential model that the rules are about, and its runs. *)
From Seqbound Require Import Library.
From Seqbound Require Export Constraints.

Record phase := { phase_stage : stage; next : list poly; reward : poly; last : poly }.

(** The variables are the parameters, the derived parameters, the controls, the derived quantities of a round, those
    of the last round alone, and the state. *)
Record model := {
  parameters_end : nat; controls_start : nat; controls_end : nat; ending_start : nat; state_start : nat;
  finite : listings; common : constraints; once : stage; start : list poly; phases : list phase; schedule : list nat;
  discount : Q; before_last : stage; after_last : stage }.

Section Model.
Variable m : model.

(** The first variable that is not the model's. *)
Definition alpha : nat := (state_start m + length (start m))%nat.

Definition kind_of (k : nat) : nat := cyclic (schedule m) O k.
Definition phase_at (kind : nat) : phase :=
  nth kind (phases m) {| phase_stage := no_stage; next := []; reward := p0; last := p0 |}.
Definition phase_in (k : nat) : phase := phase_at (kind_of k).

Definition is_parameter : nat -> bool := below (controls_start m).
Definition is_state (v : nat) : bool := (state_start m <=? v)%nat && (v <? alpha)%nat.
Definition carried (v : nat) : bool := is_parameter v || is_state v.
Definition in_any_round (v : nat) : bool := (v <? ending_start m)%nat || is_state v.

(** The change of variables that puts these polynomials in the place of the state. *)
Definition put (state : list poly) (v : nat) : poly :=
  if (v <? state_start m)%nat then var v else nth (v - state_start m) state (var v).
Definition moved (state : list poly) (x : point) : point := fun v => eval x (put state v).
Definition after (ph : phase) : poly -> poly := subst (put (next ph)).

Definition in_round (ph : phase) (x : point) : Prop :=
  listed x (finite m) /\ holds x (common m) /\ passes x (once m) /\ passes x (phase_stage ph).
Definition at_end (ph : phase) (x : point) : Prop :=
  passes x (before_last m) /\ passes (moved (next ph) x) (after_last m).

(** [x k] holds the variables of round k, counted from 0. *)
Record run (N : nat) (x : nat -> point) : Prop := {
  run_start : agree is_state (x O) (moved (start m) (x O));
  run_next : forall k, (S k < N)%nat -> agree carried (x (S k)) (moved (next (phase_in k)) (x k));
  run_round : forall k, (k < N)%nat -> in_round (phase_in k) (x k);
  run_end : at_end (phase_in (N - 1)) (x (N - 1)%nat) }.

(** What is earned in the n + 1 rounds from round k on, discounted from round k. *)
Fixpoint earned (x : nat -> point) (k n : nat) : R :=
  eval (x k) (reward (phase_in k)) +
  match n with O => eval (x k) (last (phase_in k)) | S n => discount m * earned x (S k) n end.

Definition total (N : nat) (x : nat -> point) : R := earned x O (N - 1).

Definition phase_fits (ph : phase) : bool :=
  (length (next ph) =? length (start m))%nat && stage_scoped in_any_round (phase_stage ph) &&
  forallb (scoped in_any_round) (next ph) && scoped in_any_round (reward ph) && scoped (below alpha) (last ph).

(** The checker tests this of each model that it derives, so that no derivation has to prove it. *)
Definition well_formed : bool :=
  (parameters_end m <=? controls_start m)%nat && (controls_start m <=? controls_end m)%nat &&
  (controls_end m <=? ending_start m)%nat && (ending_start m <=? state_start m)%nat && qlt 0 (discount m) &&
  negb (empty (schedule m)) && forallb (below (length (phases m))) (schedule m) && forallb phase_fits (phases m) &&
  forallb (fun e => below (controls_end m) (fst e)) (finite m) &&
  constraints_scoped (below (controls_end m)) (common m) &&
  stage_scoped is_parameter (once m) && forallb (scoped is_parameter) (start m) &&
  stage_scoped (below alpha) (before_last m) && stage_scoped (below alpha) (after_last m) &&
  forallb (fun d => below (state_start m) (variable d)) (quantities (after_last m)).

Lemma total_sum N x : (0 < N)%nat -> total N x =
  ∑ k < N, discount m ^ k * eval (x k) (reward (phase_in k)) + discount m ^ (N - 1) * eval (x (N - 1)%nat)
    (last (phase_in (N - 1))).
Proof.
  destruct N as [|n]; [lia|]. intros _. unfold total. replace (S n - 1)%nat with n by lia.
  enough (E : forall k, earned x k n = ∑ j < S n, discount m ^ j * eval (x (k + j)%nat) (reward (phase_in (k + j))) +
            discount m ^ n * eval (x (k + n)%nat) (last (phase_in (k + n)))) by apply E.
  induction n; intros k; rewrite sum_shift, !Nat.add_0_r; cbn [earned pow]; [cbn [seq]; rewrite sum_nil; lra|].
  rewrite IHn, Rmult_plus_distr_l, sum_mul_l, Nat.add_succ_r. cbn [plus].
  erewrite (sum_ext _ (fun j => _ * _ * _)) by (intros; rewrite Nat.add_succ_r; apply Rmult_assoc). lra.
Qed.

Lemma moved_below state x v : (v < state_start m)%nat -> moved state x v = x v.
Proof. unfold moved, put. intros. compare_nats. apply eval_var. Qed.
Lemma moved_above state x v : (state_start m + length state <= v)%nat -> moved state x v = x v.
Proof. unfold moved, put. intros. compare_nats. rewrite nth_overflow by lia. apply eval_var. Qed.
Lemma moved_state state x v : (state_start m <= v < state_start m + length state)%nat ->
  moved state x v = eval x (nth (v - state_start m) state p0).
Proof. unfold moved, put. intros. compare_nats. f_equal. apply nth_indep. lia. Qed.

Lemma moved_agree allowed state x y v : forallb (scoped allowed) state = true -> agree allowed x y ->
  (state_start m <= v < state_start m + length state)%nat -> moved state x v = moved state y v.
Proof. intros. rewrite !moved_state by easy. eapply scoped_ok; eauto using forallb_nth. Qed.

Lemma eval_after ph x p : eval x (after ph p) = eval (moved (next ph) x) p.
Proof. apply eval_subst. Qed.
End Model.

(** Turns every test of a variable's scope into arithmetic. *)
Ltac scopes := unfold carried, in_any_round, is_state, is_parameter, below, alpha in *;
  repeat (rewrite ?orb_true_iff, ?andb_true_iff, ?Nat.ltb_lt, ?Nat.leb_le, ?Nat.eqb_eq in * |- * ).

Section WellFormed.
Variable m : model.
Hypothesis wf : well_formed m = true.

Lemma layout :
  (parameters_end m <= controls_start m <= controls_end m /\ controls_end m <= ending_start m <= state_start m)%nat.
Proof. unfold well_formed in wf. tests. nats. lia. Qed.

Lemma discount_positive : 0 < discount m.
Proof. unfold well_formed in wf. tests. now fractions. Qed.

Lemma kind_exists k : (kind_of m k < length (phases m))%nat.
Proof.
  unfold well_formed in wf. tests. apply Nat.ltb_lt. eapply (forallb_in (below _)); [eassumption|].
  now apply cyclic_in, negb_true_iff.
Qed.

Lemma phase_scopes k : let ph := phase_in m k in
  length (next ph) = length (start m) /\ stage_scoped (in_any_round m) (phase_stage ph) = true /\
  forallb (scoped (in_any_round m)) (next ph) = true /\ scoped (in_any_round m) (reward ph) = true /\
  scoped (below (alpha m)) (last ph) = true.
Proof.
  intros ph. assert (F : phase_fits m ph = true).
  { pose proof (kind_exists k). unfold well_formed in wf. tests. eapply forallb_in; [eassumption|]. now apply nth_In. }
  unfold phase_fits in F. tests. now nats.
Qed.

Lemma start_scoped : forallb (scoped (is_parameter m)) (start m) = true.
Proof. unfold well_formed in wf. now tests. Qed.

Lemma agree_less (a b : nat -> bool) x y : agree a x y -> (forall v, b v = true -> a v = true) -> agree b x y.
Proof. unfold agree. auto. Qed.

Ltac fewer A := apply (agree_less _ _ _ _ A); clear - wf; pose proof layout as L; clear wf; intros ?; scopes; lia.

Lemma agree_round x y : agree (below (alpha m)) x y -> agree (in_any_round m) x y.
Proof. intros A. fewer A. Qed.

Lemma in_round_agree k x y : agree (in_any_round m) x y -> in_round m (phase_in m k) x -> in_round m (phase_in m k) y.
Proof.
  intros A (L & C & O & S). destruct (phase_scopes k) as (_ & P & _).
  assert (agree (below (controls_end m)) x y) by fewer A. assert (agree (is_parameter m) x y) by fewer A.
  unfold well_formed in wf. tests.
  split; [eapply (listed_agree (below _))|split; [eapply holds_agree|split; eapply passes_agree]]; eassumption.
Qed.

Lemma next_agree k x y : agree (in_any_round m) x y ->
  forall v, is_state m v = true \/ x v = y v -> moved m (next (phase_in m k)) x v = moved m (next (phase_in m k)) y v.
Proof.
  intros A v V. destruct (phase_scopes k) as (L & _ & S & _). destruct (is_state m v) eqn:E.
  - apply (moved_agree _ _ _ _ _ _ S A). clear - E L. scopes. lia.
  - destruct V; [easy|]. apply not_true_iff_false in E.
    destruct (le_lt_dec (state_start m) v); [rewrite !moved_above|rewrite !moved_below]; auto; clear - E L l; scopes;
      lia.
Qed.

Lemma at_end_agree k x y : agree (below (alpha m)) x y -> at_end m (phase_in m k) x -> at_end m (phase_in m k) y.
Proof.
  intros A [B F]. assert (agree (below (alpha m)) (moved m (next (phase_in m k)) x) (moved m (next (phase_in m k)) y)).
  { intros v V. apply next_agree; auto using agree_round. }
  unfold well_formed in wf. tests. split; [revert B|revert F]; eapply passes_agree; eassumption.
Qed.

Lemma earned_agree x y : (forall k, agree (below (alpha m)) (x k) (y k)) -> forall n k, earned m x k n = earned m y k n.
Proof.
  intros A. induction n; intros k; destruct (phase_scopes k) as (_ & _ & _ & R & L); cbn [earned];
    now rewrite (scoped_ok _ _ _ _ R (agree_round _ _ (A k))), ?(scoped_ok _ _ _ _ L (A k)), ?IHn.
Qed.

Lemma parameters_stay N x k : run m N x -> (k < N)%nat -> agree (is_parameter m) (x O) (x k).
Proof.
  intros R. pose proof layout. induction k; intros L v V; [easy|].
  rewrite (run_next _ _ _ R k L), moved_below; [apply IHk; [lia|easy]|clear wf; scopes; lia..].
Qed.
End WellFormed.
