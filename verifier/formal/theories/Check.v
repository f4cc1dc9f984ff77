(** The checker, and the proof that it is sound. Soundness.v states the result alone. *)
From Seqbound Require Import Library.
From Seqbound Require Export Claims Attained Process Magic Bipartitions.

(** Everything in a certificate but its statement and its claim. *)
Inductive argument :=
| OfModel (p : proof) (s : option strategy) (a : option attained)
| OfBipartitions (b : bipartitions)
| Mismatched.  (* parts of both *)

Inductive verdict := Accepted (figure : option Q) | Malformed | WrongLower | WrongUpper | WrongShape.

Definition derive_system (rounds : option nat) (a : automata) (tick : bool) (sys : system) :
  option (model * constraints) :=
  if system_fits a tick sys then let dev :=
    device_of a tick in Some (model_of rounds (block_system sys dev), system_facts sys dev) else None.

Definition derive_referee (rounds : option nat) (t : testing) (s : sender) : option (model * constraints) :=
  if testing_fits t s then Some (model_of rounds (referee_model t s), memory_facts t s) else None.

(** The model of a statement, and the facts about its state. That of [Biseparable] serves only to test its tables. *)
Definition derive (s : statement) : option (model * constraints) :=
  let rounds := rounds_of s in
  match s with
  | OneTick q d _ => derive_system rounds (Automata q d 1 2) true tick_system
  | Sequence a w => if word_fits a w then derive_system rounds a false (sequence_system a w) else None
  | Sum a terms => if forallb (fun t => word_fits a (snd t)) terms then derive_system rounds a false (sum_system terms)
    else None
  | Coupled a p _ => if process_fits a p then derive_system rounds a false (process_system a p) else None
  | Stated e _ => if explicit_fits e && computable (explicit_model e) then Some (explicit_model e, unconstrained)
    else None
  | Protocol r decision _ _ | Biseparable r decision _ _ =>
      if referee_fits r &&
      step_fits r 2 decision then derive_referee rounds (protocol_testing r decision) (protocol_sender r) else None
  | Game r scores p ppt _ => if game_fits r scores p ppt then derive_referee rounds (testing_of r None scores)
    (game_sender r p ppt) else None
  | MagicTest m N => if magic_fits m then derive_referee rounds (magic_testing m (type_i m N)) (magic_sender m)
    else None
  end.

(** [None] if the statement is malformed, and otherwise its figure, if it has one. *)
Definition figure_of (s : statement) : option (option Q) :=
  match s with
  | Protocol r decision (Some t) (Some N) | Biseparable r decision (Some t) N => option_map Some
    (type_ii r decision t N)
  | Protocol _ _ (Some _) None => None
  | MagicTest m N => Some (Some (type_i m N))
  | _ => Some None
  end.

Definition judge (figure : option Q) (lower upper : unit -> bool) : verdict :=
  if lower tt then if upper tt then Accepted figure else WrongUpper else WrongLower.

Definition check (s : statement) (c : claim) (a : argument) : verdict :=
  let fewest := match s with Biseparable _ _ _ _ => 2 | _ => 1 end%nat in
  if match rounds_of s with Some N => (N <? fewest)%nat | None => false end then Malformed else
  match derive s with None => Malformed | Some (m, facts) =>
  if negb (well_formed m) then Malformed else
  match figure_of s with None => Malformed | Some figure =>
  match s, rounds_of s, c, a with
  | Biseparable r decision _ N, _, Interval lower upper, OfBipartitions b =>
      judge figure (fun _ => true) (fun _ => bipartitions_pass r decision N lower upper b)
  | Biseparable _ _ _ _, _, _, _ => WrongShape
  | _, Some N, Interval lower upper, OfModel p strategy None =>
      judge figure (fun _ => match lower, strategy with Some l, Some run => reaches m N run l | None, None => true
        | _, _ => false end)
                   (fun _ => proves m facts p (AtMost upper N))
  | _, None, AllRounds lower upper, OfModel p None periodic =>
      judge figure (fun _ => match lower, periodic with Some f, Some run => attains m facts run f | None, None => true
        | _, _ => false end)
                   (fun _ => formula_fits upper && proves m facts p (Under upper))
  | _, _, _, _ => WrongShape
  end end end.

Definition has_model (s : statement) : Prop := match s with Biseparable _ _ _ _ => False | _ => True end.

Lemma magic_ok m N model facts : derive (MagicTest m N) = Some (model, facts) -> well_formed model = true ->
  (0 < N)%nat ->
  (2 <= length (povms m))%nat /\
    referee_ok (Some N) (magic_testing m (type_i m N)) (magic_sender m) N (fun _ => magic_effects m).
Proof.
  cbn [derive rounds_of]. unfold derive_referee. intros H wf Pos. passed H Fits. passed H Testing. injection H as <- <-.
  split; [unfold magic_fits in Fits; tests; now nats|]. split; try easy. split; [easy|congruence].
Qed.

Theorem derive_faithful s m facts N : derive s = Some (m, facts) -> well_formed m = true -> has_model s ->
  allowed (rounds_of s) N ->
  faithful m facts N (totals s N).
Proof.
  intros H wf Has Allowed. pose proof H as Derived.
  destruct s; cbn [derive rounds_of totals] in H, Allowed |- *; unfold derive_system, derive_referee in H; try easy.
  all: passed H Fits; try passed H Built; injection H as <- <-.
  - now apply tick_faithful.
  - apply sequence_faithful; try easy. symmetry. now apply Allowed.
  - apply sum_faithful; try easy. symmetry. now apply Allowed.
  - now apply process_faithful.
  - now apply explicit_faithful, Allowed.
  - tests. now apply protocol_faithful.
  - now apply game_faithful.
  - destruct Allowed as [Pos E]. rewrite <- (E _ eq_refl) in *. destruct (magic_ok _ _ _ _ Derived wf Pos).
    now apply magic_faithful.
Qed.

Lemma judge_ok figure lower upper e : judge figure lower upper = Accepted e -> e = figure /\ lower tt = true /\
  upper tt = true.
Proof. unfold judge. destruct (lower tt), (upper tt); now intros [=]. Qed.

Section Model.
Variables (s : statement) (m : model) (facts : constraints).
Hypothesis Faithful : forall N, allowed (rounds_of s) N -> faithful m facts N (totals s N).

Lemma upper_ok p g N t : proves m facts p g = true -> allowed (rounds_of s) N -> totals s N t -> exists u, t <= u /\
  meets g N u.
Proof.
  intros P A T. destruct (Faithful N A) as [Runs Totals]. destruct (Totals t T) as (x & R & L). exists (total m N x).
  split; [easy|].
  apply (proves_ok _ _ _ _ _ _ P (proj1 A) R), Runs, R.
Qed.

Lemma lower_ok N bound : allowed (rounds_of s) N -> (exists x, run m N x /\ bound <= total m N x) -> at_least s N bound.
Proof. intros A (x & R & L). destruct (proj1 (Faithful N A) x R) as (_ & t & T & U). exists t. split; [easy|lra]. Qed.

Lemma interval_ok N lower upper p strategy : rounds_of s = Some N -> (0 < N)%nat ->
  match lower, strategy with Some l, Some run => reaches m N run l | None, None => true | _, _ => false end = true ->
  proves m facts p (AtMost upper N) = true -> claim_true s (Interval lower upper).
Proof.
  intros E Pos Lower Upper. assert (A : allowed (rounds_of s) N) by (split; [easy|congruence]). unfold claim_true.
  rewrite E. split.
  - intros t T. destruct (upper_ok _ _ _ _ Upper A T) as (u & L & M). specialize (M eq_refl). lra.
  - intros l ->. destruct strategy; [|easy]. eapply lower_ok, reaches_ok; eassumption.
Qed.

Lemma all_rounds_ok lower upper p periodic : rounds_of s = None ->
  match lower, periodic with Some f, Some run => attains m facts run f | None, None => true
    | _, _ => false end = true ->
  formula_fits upper && proves m facts p (Under upper) = true -> claim_true s (AllRounds lower upper).
Proof.
  intros E Lower [[From%Nat.ltb_lt _]%andb_prop Upper]%andb_prop.
  assert (A : forall N, (0 < N)%nat -> allowed (rounds_of s) N) by (split; [easy|congruence]). unfold claim_true.
  rewrite E. intros N. split.
  - intros L t T. destruct (upper_ok _ _ _ _ Upper (A N ltac:(lia)) T) as (u & U & M). specialize (M L). lra.
  - intros f -> L. destruct periodic; [|easy]. destruct (attains_ok _ _ _ _ _ Lower L); [|now apply lower_ok; auto].
    intros x k R K. now apply (Faithful N (A N ltac:(lia))).
Qed.
End Model.

Theorem check_claim s c a figure : check s c a = Accepted figure -> claim_true s c /\ forall e : Q, figure = Some e ->
  figure_true s e.
Proof.
  unfold check. intros H. assert (Pos : forall N, rounds_of s = Some N -> (0 < N)%nat).
  { intros [|N] E; [|lia]. rewrite E in H. now destruct s. }
  destruct (match rounds_of s with Some _ => _ | None => _ end); [easy|].
  destruct (derive s) as [[m facts]|] eqn:Derived; [|easy].
  destruct (well_formed m) eqn:wf; [|easy]. cbn [negb] in H. destruct (figure_of s) as [known|] eqn:Figure; [|easy].
  enough (figure = known /\ claim_true s c) as [-> C].
  { split; [easy|]. intros e ->.
    destruct s as [| | | | |r d [t|] [N|]|r d [t|] N| |g N]; try easy; cbn [figure_of figure_true] in *.
    1, 2: destruct type_ii eqn:E; [|easy]; injection Figure as <-; now apply type_ii_ok.
    injection Figure as <-. destruct (magic_ok _ _ _ _ Derived wf (Pos _ eq_refl)). eapply type_i_ok; eassumption. }
  pose proof (fun Has N => derive_faithful s m facts N Derived wf Has) as Faithful.
  assert (Model : has_model s -> match rounds_of s, c, a with
    | Some N, Interval lower upper, OfModel p strategy None =>
        judge known (fun _ => match lower, strategy with Some l, Some run => reaches m N run l | None, None => true
          | _, _ => false end)
                    (fun _ => proves m facts p (AtMost upper N))
    | None, AllRounds lower upper, OfModel p None periodic =>
        judge known (fun _ => match lower, periodic with Some f, Some run => attains m facts run f | None, None => true
          | _, _ => false end)
                    (fun _ => formula_fits upper && proves m facts p (Under upper))
    | _, _, _ => WrongShape end = Accepted figure -> figure = known /\ claim_true s c).
  { clear H. intros Has. specialize (Faithful Has). pose proof (interval_ok _ _ _ Faithful) as I.
    pose proof (all_rounds_ok _ _ _ Faithful) as A. clear Faithful.
    destruct (rounds_of s), c, a as [p strategy periodic| |]; try easy; [destruct periodic|destruct strategy]; try easy;
      intros (-> & L & U)%judge_ok; eauto. }
  destruct s; try exact (Model Logic.I H). destruct c, a; try easy. apply judge_ok in H as (-> & _ & H).
  split; [easy|exact (bipartitions_ok _ _ _ _ _ _ H)].
Qed.
