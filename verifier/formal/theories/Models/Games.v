(** The models of [protocol] and [game]. *)
From Seqbound Require Import Library.
From Seqbound Require Export Memory Explicit.

Section Tables.
Variable r : referee.
Let d := dimension r.
Let T := length (memory_start r).

(** The effects of a step that ends in one of n ways. *)
Definition effects_table (n : nat) (step : referee_step) : ceffects :=
  memo T (fun t => memo n (fun u => tabulated d (fun i j =>
    csum (nth t step []) (fun s => csum (seq 0 (length (outcomes s))) (fun b =>
      cmul (creal (Const (probability s * entry (nth b (outcomes s) []) u)))
        (constant_matrix (nth b (nth (measurement s) (measurements r) []) []) i j)))))).

Definition step_fits (n : nat) (step : referee_step) : bool :=
  (length step =? T)%nat && forallb (fun settings => is_distribution (map probability settings) && forallb (fun s =>
    (measurement s <? length (measurements r))%nat &&
    (length (outcomes s) =? length (nth (measurement s) (measurements r) []))%nat &&
    forallb (fun row => (length row =? n)%nat && is_distribution row) (outcomes s)) settings) step.

Definition referee_fits : bool :=
  (2 <=? d)%nat && forallb (step_fits T) (referee_steps r) &&
  forallb (fun m => is_povm d (length m) (fun b => constant_matrix (nth b m []))) (measurements r) &&
  forallb (forallb (is_positive d)) (measurements r).

Definition testing_of (decision : option referee_step) (scores : list Q) : testing :=
  let steps := memo (length (referee_steps r)) (fun i => effects_table T (nth i (referee_steps r) [])) in {|
  system_dimension := d; first_memory := memory_start r; step_count := length (referee_steps r);
  step_effects := steps; testing_order := step_order r;
  final_effects := match decision with Some step => let E := effects_table 2 step in fun _ => E | None => steps end;
    points := scores |}.

Lemma effects_table_ok n step : denotes (effects_table n step) (effects_of r step).
Proof.
  intros x t u. unfold effects_table. rewrite !memo_ok, tabulated_ok. extensionality i; extensionality j.
  unfold at_point, effects_of.
  reals. cunder s S. reals. cunder b B. now reals.
Qed.

Lemma scheduled_ok decision scores k : denotes (step_effects (testing_of decision scores) (cyclic (step_order r) O k))
  (scheduled r k).
Proof. cbn [testing_of step_effects]. rewrite memo_ok. apply effects_table_ok. Qed.

Lemma effects_hermitian step t u : referee_fits = true -> hermitian d (effects_of r step t u).
Proof.
  intros [_ P]%andb_prop i j I J. unfold effects_of. cunder s S. cunder b B.
  apply (forallb_nth _ _ [] (measurement s)) in P; [|easy].
  destruct (nth_in_or_default b (nth (measurement s) (measurements r) []) []) as [M| ->].
  - rewrite (proj1 (is_positive_ok _ _ (forallb_in _ _ _ P M)) i j I J). cring.
  - assert (Z : forall i j, of_rows [] i j = real 0) by (intros [] []; apply C_eq; apply Q2R_0). rewrite !Z. cring.
Qed.
End Tables.

Section Protocol.
Variables (r : referee) (decision : referee_step).
Let d := dimension r.

Definition protocol_testing : testing := testing_of r (Some decision) [1%Q].
Definition protocol_sender : sender := copies (any_state d None) 1.

Lemma product_born E rho : (forall k, density (seq 0 d) (rho k)) -> (forall k t u, hermitian d (E k t u)) -> forall N u,
  pairing (d ^ N) (product_of d rho N) (joint_effect d (memory_start r) E N u) = real
    (memory d (memory_start r) E (fun k _ => rho k) N u).
Proof.
  intros D H. induction N; intros u; cbn [Nat.pow product_of joint_effect memory].
  - unfold pairing. cbn [seq]. rewrite !Csum_cons, !Csum_nil. cring.
  - rewrite pairing_comm, pairing_sum, <- Csum_real. cunder t I. rewrite pairing_comm, Nat.mul_comm.
    etransitivity; [apply pairing_tensor|]. rewrite IHN, pairing_real; [cring|exact (proj1 (proj1 (D N)))|apply H].
Qed.

Theorem protocol_faithful rounds N : allowed rounds N -> referee_fits r = true ->
  well_formed (model_of rounds (referee_model protocol_testing protocol_sender)) = true ->
    testing_fits protocol_testing protocol_sender = true ->
  referee_faithful rounds protocol_testing protocol_sender N (protocol_totals separable r decision N).
Proof.
  intros Allowed Fits wf Testing.
  assert (Ok : referee_ok rounds protocol_testing protocol_sender N (deciding r decision N)).
  { split; [assumption..| |]; unfold deciding.
    - intros k K. compare_nats. exact (scheduled_ok r (Some decision) [1%Q] k).
    - destruct Allowed. compare_nats. exact (effects_table_ok r 2 decision). }
  destruct (ok_basics _ _ _ _ _ Ok) as (D & _). destruct (any_state_ok d D None) as [Gives Matches]; [easy|].
  assert (Sends : forall x t, chosen protocol_sender x -> density (seq 0 d) (sent_at protocol_sender x t)).
  { intros x t C. now apply (copies_give _ 1 _ x t (le_n _) Gives). }
  assert (Product : forall rho, (forall k, density (seq 0 d) (rho k)) ->
    scored protocol_testing N (deciding r decision N) (fun k _ => rho k) =
    born (seq 0 (d ^ N)) (product_of d rho N) (joint_effect d (memory_start r) (deciding r decision N) N O)).
  { intros rho All. rewrite born_pairing, product_born; auto;
      [|intros; unfold deciding; destruct Nat.eqb; now apply effects_hermitian].
    unfold scored, score, sum, entry. cbn -[memory Q2R]. rewrite Q2R_1. fold d. lra. }
  assert (Tied : forall x t, sent_at protocol_sender x t = sent_at protocol_sender x O) by now intros x [].
  apply (faithful_bounds _ _ _ _ _ (choices_faithful _ _ _ _ _ Ok Sends)).
  - intros t (xs & _ & Chosen & ->). eexists. split; [|apply Rle_refl].
    exists (product_of d (fun k => sent_at protocol_sender (xs k) O) N).
    split; [apply mixture_one; eexists; split; [|reflexivity]; cbn beta; auto|]. fold d. rewrite <- Product by auto.
    apply score_same. intros. now rewrite Tied.
  - intros t (rho & Mixed & ->). eapply mixture_best in Mixed as (sigma & (each & All & ->) & L).
    destruct (dominance d (memory_start r) (deciding r decision N) (chosen protocol_sender) (sent_at protocol_sender)
      (fun k _ => each k))
      with (N := N) (n := 1%nat) (points := fun u => Q2R (entry [1%Q] u)) as (xs & Chosen & L').
    + intros k G. destruct (copies_match d _ 1 _ (fun _ => each k)
        (fun _ i j => ∑ t < length (memory_start r), real 1 * G t i j)%C Matches) as (x & C & B); [now split|].
      exists x. split; [easy|]. specialize (B O (le_n _)). rewrite !born_mix_r in B.
      eapply Rle_trans; [|eapply Rle_trans; [exact B|]]; right; apply sum_ext; intros t _; rewrite ?(Tied x t);
        now rewrite Rmult_1_l.
    + eexists. split; [exists xs; now split|]. eapply Rle_trans; [exact L|]. fold d. now rewrite <- Product.
Qed.
End Protocol.

Section Game.
Variables (r : referee) (scores : list Q) (p : player) (ppt : option nat).
Let d := dimension r.
Let T := length (memory_start r).

(** The unknown's variables as parameters, with more of them that obey some conditions. *)
Definition always (u : unknown) (more : list domain) (region : conditions) : sender :=
  let M := matrix_of u var in {|
  sender_parameters := variables u + length more; sender_unknowns := variables u + length more;
  sender_finite := lists_of (variables u) more;
  sender_common := demands_of u var & ranges (variables u) more & read_conditions region; sends := fun _ => M |}.

Definition game_sender : sender :=
  match p with
  | Adaptive => copies (any_state d ppt) T
  | AdaptiveAmong l => copies (mixing d l) T
  | IidMixture l => always (mixing d l) [] no_conditions
  | Iid more region => always (mixed d ppt) more region
  end.

Definition game_fits : bool :=
  referee_fits r && (length scores =? T)%nat && match ppt with Some n => (d =? d / n * n)%nat | None => true end &&
  match p with
  | Adaptive => true
  | AdaptiveAmong l | IidMixture l => negb (empty l) && forallb (is_state_matrix d) l &&
  match ppt with None => true | _ => false end
  | Iid more region => forallb domain_fits more && conditions_fit region
  end.

Lemma always_iff u more region x : chosen (always u more region) x <-> holds x (demands_of u var) /\
  numbered (variables u) more x within /\ met region x.
Proof. unfold chosen. cbn [always sender_finite sender_common]. rewrite !holds_join, read_conditions_iff, domains_iff.
  tauto. Qed.

Theorem game_faithful rounds N : allowed rounds N -> game_fits = true -> let t := testing_of r None scores in
  well_formed (model_of rounds (referee_model t game_sender)) = true -> testing_fits t game_sender = true ->
  referee_faithful rounds t game_sender N (game_totals r scores p ppt N).
Proof.
  intros Allowed [[_ Ppt]%andb_prop Player]%andb_prop t wf Testing.
  assert (Ok : referee_ok rounds t game_sender N (scheduled r))
    by (split; auto; intros; apply (scheduled_ok r None scores)).
  destruct (ok_basics _ _ _ _ _ Ok) as (D & _ & Pos). clear wf Testing.
  assert (Parts : forall n, ppt = Some n -> exists m, (d = m * n)%nat) by (intros n E; rewrite E in Ppt; nats; eauto).
  assert (Listed : forall l rho, forallb (is_state_matrix d) l = true -> mixture d (among l) rho ->
    density (seq 0 d) rho).
  { intros l rho F. apply mixture_density. intros s (m & <- & I)%in_map_iff.
    eapply is_state_matrix_ok, forallb_in; eassumption. }
  assert (Copies : forall u P rho, matches d u P -> (forall k t, P (rho k t)) ->
    exists xs, (forall k, chosen (copies u T) (xs k)) /\
    scored t N (scheduled r) rho <= scored t N (scheduled r) (fun k => sent_at (copies u T) (xs k))).
  { intros u P rho M All. apply dominance. intros k G.
    destruct (copies_match d u T P (rho k) G M (All k)) as (x & C & L).
    exists x. split; [easy|]. apply sum_le. intros. apply L. now apply in_seq in H. }
  unfold game_totals, game_sender in *. destruct p as [|l|l|more region]; cbn [may_send].
  - destruct (any_state_ok d D ppt Parts) as [Gives Matches].
    pose proof (fun x t => copies_give _ T _ x t Pos Gives) as Sends.
    apply (faithful_bounds _ _ _ _ _ (choices_faithful _ _ _ _ _ Ok (fun x t C => proj1 (Sends x t C)))).
    + intros v (xs & _ & Chosen & ->). eexists. split; [|apply Rle_refl]. eexists. split; [|reflexivity]. intros.
      now apply Sends.
    + intros v (rho & All & ->). destruct (Copies _ _ _ Matches All) as (xs & Chosen & L). eexists. split; [|exact L].
      now exists xs.
  - apply andb_prop in Player as [[Some%negb_true_iff States]%andb_prop _].
    pose proof (fun x t => copies_give _ T _ x t Pos (mixing_gives d D l Some)) as Sends.
    apply (faithful_bounds _ _ _ _ _ (choices_faithful _ _ _ _ _ Ok (fun x t C => Listed _ _ States (Sends x t C)))).
    + intros v (xs & _ & Chosen & ->).
      destruct (dominance d (memory_start r) (scheduled r) (fun sigma => forall t, among l (sigma t))
        (fun sigma => sigma) (fun k => sent_at (copies (mixing d l) T) (xs k)))
        with (N := N) (n := length scores) (points := fun u => Q2R (entry scores u)) as (rho & All & L);
          [|eexists; split; [|exact L]; now exists rho].
      intros k G. destruct (choose_below _ identity T (fun t _ => mixture_best _ _ _ (G t) (Sends _ t (Chosen k))))
        as [sigma S].
      exists (fun t => sigma (Nat.min t (T - 1))). split; [intros; apply S; cbn in Pos; fold T in Pos; lia|].
      apply sum_le. fold T. intros u U.
      rewrite Nat.min_l by in_range. apply S. in_range.
    + intros v (rho & All & ->). destruct (Copies (mixing d l) (among l) rho) as (xs & Chosen & L);
        [|easy|eexists; split; [|exact L]; now exists xs].
      intros s G A. exists s. split; [now apply mixing_takes, mixture_one|lra].
  - apply andb_prop in Player as [[Some%negb_true_iff States]%andb_prop _].
    assert (Sends : forall x, chosen (always (mixing d l) [] no_conditions) x ->
      mixture d (among l) (at_point x (matrix_of (mixing d l) var))).
    { intros x [H _]%always_iff. now apply mixing_gives. }
    apply (faithful_iff _ _ _ _ _ (fixed_faithful _ _ _ _ _ Ok (fun x t C => Listed _ _ States (Sends x C)) eq_refl)).
    intros v. split.
    + intros (x & C%Sends & ->). eexists. split; [eexists; split; [exact C|]|]; reflexivity.
    + intros (rho & (sigma & [f F]%mixing_takes & ->) & ->); [|easy..].
      destruct (F f var) as [H S]; [intros; apply eval_var|]. exists f. split.
      * apply always_iff. split; [easy|]. split; [now intros []|repeat split; constructor].
      * symmetry. now apply score_same.
  - assert (At : forall x, at_point x (state_matrix d var) = state_at d x)
      by (intros; rewrite state_matrix_ok; f_equal; extensionality v; apply eval_var).
    assert (Sends : forall x t, chosen (always (mixed d ppt) more region) x ->
      density (seq 0 d) (sent_at (always (mixed d ppt) more region) x t)).
    { intros x u [H _]%always_iff. apply (mixed_iff d D) in H. apply H. }
    apply (faithful_iff _ _ _ _ _ (fixed_faithful _ _ _ _ _ Ok Sends eq_refl)). intros v. unfold sent_at.
    cbn [always sends mixed matrix_of]. split.
    + intros (x & [H []]%always_iff & ->). apply (mixed_iff d D) in H. rewrite At in *. eexists.
      split; [exists x; now repeat (split; [easy|])|reflexivity].
    + intros (rho & (x & A & More & Region & ->) & ->). exists x. rewrite At. split; [|reflexivity]. apply always_iff.
      split; [|easy]. apply mixed_iff; [easy|now rewrite At].
Qed.
End Game.
