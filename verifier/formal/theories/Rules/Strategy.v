(** A strategy's run, which gives the lower bound. An exact run is one whose intervals are all points. *)
From Seqbound Require Import Library.
From Seqbound Require Export Intervals Sequential.

Record strategy := Strategy { chosen_parameters : list Q; chosen_controls : list (list Q); precision : option Z }.

Section Play.
Variables (m : model) (bits : option Z).

Definition earlier (v u : nat) : bool := (u <? v)%nat || is_state m u.

(** The variables of the quantities ascend from [low] to below [high], and each depends on earlier ones and the state.
    *)
Fixpoint ordered (low high : nat) (ds : list derived) : bool :=
  match ds with
  | [] => true
  | d :: ds => let v := variable d in
      (low <=? v)%nat && (v <? high)%nat && scoped (earlier v) (left_of d) && scoped (earlier v) (right_of d) &&
      ordered (S v) high ds
  end.

Definition final_start : nat := (ending_start m + length (quantities (before_last m)))%nat.

Definition computable : bool :=
  well_formed m && (final_start <=? state_start m)%nat &&
  ordered (parameters_end m) (controls_start m) (quantities (once m)) &&
  ordered (ending_start m) final_start (quantities (before_last m)) &&
  stage_scoped (earlier final_start) (before_last m) &&
  ordered final_start (state_start m) (quantities (after_last m)) &&
  forallb (fun ph => ordered (controls_end m) (ending_start m) (quantities (phase_stage ph)) &&
    scoped (earlier final_start) (last ph)) (phases m).

Fixpoint compute (b : box) (ds : list derived) : option box :=
  match ds with
  | [] => Some b
  | d :: ds =>
      do a <- ioperate match bits with Some n => n | None => 0%Z end (op d) (ieval b (left_of d))
        (ieval b (right_of d));
      if match bits with Some _ => true | None => is_point a end
        then compute (assign b (variable d) [shortened bits a]) ds else None
  end.

Definition pass (b : box) (s : stage) : option box :=
  do b <- compute b (quantities s); if met_in b (demands s) then Some b else None.
Definition move (b : box) (state : list poly) : box :=
  assign b (state_start m) (map (fun p => shortened bits (ieval b p)) state).

Definition listed_in (b : box) : bool :=
  forallb (fun e => let a := get b (fst e) in is_point a && existsb (qeq (fst a)) (snd e)) (finite m).

Definition begin (parameters : list Q) : option box :=
  if (length parameters =? parameters_end m)%nat then do b <- pass (assign [] O (map exactly parameters)) (once m);
    Some (move b (start m))
  else None.

(** Round k up to its move. Without controls, the common constraints need testing only once. *)
Definition enter (b : box) (k : nat) (controls : list Q) : option box :=
  let b := assign b (controls_start m) (map exactly controls) in
  if (controls_start m + length controls =? controls_end m)%nat &&
  (empty controls && (0 <? k)%nat || met_in b (common m) && listed_in b)
  then pass b (phase_stage (phase_in m k)) else None.

Definition is_idle (s : stage) : bool :=
  empty (quantities s) && empty (ineqs (demands s)) && empty (eqs (demands s)) && empty (mats (demands s)).

(** Rounds k to k + n. [sum] holds the total so far, and [weight] the discount. *)
Fixpoint play (n k : nat) (b : box) (controls : list (list Q)) (sum weight : interval) : option interval :=
  do b <- enter b k (hd [] controls);
  let ph := phase_in m k in
  let add gain := shortened bits (iadd sum (imul weight gain)) in
  match n with
  | S n => play n (S k) (move b (next ph)) (tl controls) (add (ieval b (reward ph)))
    (shortened bits (iscale (discount m) weight))
  | O => do b' <- pass b (before_last m);
         do _ <- if is_idle (after_last m) then Some b' else pass (move b' (next ph)) (after_last m);
         Some (add (iadd (ieval b (reward ph)) (ieval b' (last ph))))
  end.

Hypothesis fine : computable = true.
Lemma computable_wf : well_formed m = true. Proof. unfold computable in fine. now tests. Qed.
Let wf := computable_wf.

Definition same_outside (low high : nat) (x y : point) : Prop := forall v, ~ (low <= v < high)%nat -> x v = y v.

Lemma compute_ok high ds : (high <= state_start m)%nat -> forall low b b' x, ordered low high ds = true ->
  compute b ds = Some b' ->
  encloses b x -> exists y, encloses b' y /\ same_outside low high x y /\ Forall (defines y) ds.
Proof.
  intros Hi. induction ds as [|d ds IH]; cbn [ordered compute]; intros low b b' x O H B;
    [injection H as <-; now exists x|].
  step H a A. passed H T. clear fine wf. tests. nats.
  destruct (ioperate_ok _ _ _ _ _ _ _ A (ieval_ok _ _ _ B) (ieval_ok _ _ _ B)) as (t & Op & In).
  destruct (IH _ _ _ (fun v => if (v =? variable d)%nat then t else x v) H1 H) as (y & Y & Same & D).
  { apply (assign_ok _ _ _ _ _ B); cbn [length]; intros; compare_nats; [|easy]. subst. rewrite Nat.sub_diag.
    now apply shortened_ok. }
  exists y. split; [easy|]. split; [intros v V; rewrite <- Same by lia; now compare_nats|]. constructor; [|easy].
  assert (E : agree (earlier (variable d)) y x) by (intros v V; unfold earlier in V; scopes; rewrite <- Same by lia;
    now compare_nats).
  unfold defines. rewrite <- Same, Nat.eqb_refl by lia. now rewrite !(scoped_ok (earlier (variable d)) y x).
Qed.

Lemma pass_ok low high s b b' x : (high <= state_start m)%nat -> ordered low high (quantities s) = true ->
  pass b s = Some b' ->
  encloses b x -> exists y, encloses b' y /\ same_outside low high x y /\ passes y s.
Proof.
  unfold pass. intros Hi O H B. step H c E. passed H T. injection H as <-.
  destruct (compute_ok _ _ Hi _ _ _ _ O E B) as (y & ? & ? & ?).
  exists y. unfold passes. eauto using met_in_ok.
Qed.

Lemma move_ok b x state : encloses b x -> encloses (move b state) (moved m state x).
Proof.
  intros B. apply (assign_ok _ _ _ _ _ B); rewrite map_length; intros v V.
  - unfold get. rewrite moved_state, (nth_map_in _ _ _ p0) by lia. now apply shortened_ok, ieval_ok.
  - destruct (le_lt_dec (state_start m) v); [apply moved_above|apply moved_below]; lia.
Qed.

Lemma choose_ok b x first l : encloses b x ->
  exists y, encloses (assign b first (map exactly l)) y /\ same_outside first (first + length l) x y.
Proof.
  intros B. exists (fun v => if (first <=? v)%nat && (v <? first + length l)%nat then Q2R (entry l (v - first))
    else x v).
  split; [apply (assign_ok _ _ _ _ _ B); rewrite map_length|]; intros v V; compare_nats; try easy.
  unfold get. rewrite map_nth. apply exactly_ok.
Qed.

(** What is known of the variables before round k. *)
Definition ready (k : nat) (x : point) : Prop :=
  passes x (once m) /\ ((0 < k)%nat -> controls_start m = controls_end m -> listed x (finite m) /\ holds x (common m)).

Lemma once_agree x y : agree (is_parameter m) x y -> passes x (once m) -> passes y (once m).
Proof. apply passes_agree. pose proof wf as W. unfold well_formed in W. now tests. Qed.

Lemma common_agree x y : agree (below (controls_end m)) x y -> listed x (finite m) /\ holds x (common m) ->
  listed y (finite m) /\ holds y (common m).
Proof. intros A []. pose proof wf as W. unfold well_formed in W. tests.
  split; [eapply (listed_agree (below _))|eapply holds_agree]; eassumption. Qed.

Lemma begin_ok parameters b : begin parameters = Some b -> exists x, encloses b x /\ ready O x /\
  agree (is_state m) x (moved m (start m) x).
Proof.
  unfold begin. intros H. passed H L. step H c E. injection H as <-. pose proof (layout _ wf).
  destruct (choose_ok [] (fun _ => Q2R 0) O parameters) as (x & X & _); [intros []; apply exactly_ok|].
  assert (O : ordered (parameters_end m) (controls_start m) (quantities (once m)) = true)
    by (pose proof fine as F; unfold computable in F; now tests).
  destruct (pass_ok _ (controls_start m) _ _ _ _ ltac:(lia) O E X) as (y & Y & _ & P).
  assert (A : agree (is_parameter m) y (moved m (start m) y))
    by (intros v V%Nat.ltb_lt; rewrite moved_below; [easy|lia]).
  exists (moved m (start m) y). split; [now apply move_ok|]. split; [split; [eauto using once_agree|lia]|].
  intros v V. apply (moved_agree _ _ _ _ _ _ (start_scoped _ wf) A). clear - V. scopes. lia.
Qed.

Lemma phase_computable k : ordered (controls_end m) (ending_start m) (quantities (phase_stage (phase_in m k))) = true /\
  scoped (earlier final_start) (last (phase_in m k)) = true.
Proof. apply andb_prop. destruct (andb_prop _ _ fine) as [_ F]. apply (forallb_in _ _ _ F), nth_In, (kind_exists _ wf).
  Qed.

Lemma enter_ok b k controls b' x : enter b k controls = Some b' -> encloses b x -> ready k x ->
  exists y, encloses b' y /\ agree (carried m) y x /\ in_round m (phase_in m k) y /\
    ready (S k) (moved m (next (phase_in m k)) y).
Proof.
  unfold enter. intros H B [Once Common]. passed H T. apply andb_prop in T as [L%Nat.eqb_eq T].
  pose proof (layout _ wf) as Lay.
  destruct (choose_ok _ _ (controls_start m) controls B) as (z & Z & Same).
  destruct (pass_ok _ _ _ _ _ _ (proj2 (proj2 Lay)) (proj1 (phase_computable k)) H Z) as (y & Y & Same' & P).
  assert (A : agree (carried m) y x) by (intros v V; rewrite <- Same', <- Same; [easy|clear - V L Lay; scopes; lia..]).
  assert (O : passes y (once m)) by (revert Once; apply once_agree; intros v V; symmetry; apply A; unfold carried;
    now rewrite V).
  assert (C : listed y (finite m) /\ holds y (common m)).
  { apply (common_agree z); [intros v V%Nat.ltb_lt; apply Same'; lia|].
    apply orb_prop in T as [[E K%Nat.ltb_lt]%andb_prop|[M I]%andb_prop].
    - destruct controls; [|easy]. cbn [length] in *.
      apply (common_agree x); [intros v _|apply Common]; try apply Same; lia.
    - split; [|eauto using met_in_ok]. apply Forall_forall.
      intros e [E (c & ? & V%qeq_ok)%existsb_exists]%(forallb_in _ _ _ I)%andb_prop.
      exists c. now rewrite (is_point_ok _ _ E (Z _)). }
  exists y. split; [easy|]. split; [easy|]. split; [unfold in_round; tauto|].
  split; [revert O; apply once_agree|intros _ _; revert C; apply common_agree]; intros v V%Nat.ltb_lt;
    rewrite moved_below; easy || lia.
Qed.

(** Rounds k to k + n of a run that ends there. *)
Definition segment (k n : nat) (xs : nat -> point) : Prop :=
  (forall j, (k <= j <= k + n)%nat -> in_round m (phase_in m j) (xs j)) /\
  (forall j, (k <= j < k + n)%nat -> agree (carried m) (xs (S j)) (moved m (next (phase_in m j)) (xs j))) /\
  at_end m (phase_in m (k + n)) (xs (k + n)%nat).

Lemma segment_before k n xs y : segment (S k) n xs -> in_round m (phase_in m k) y ->
  agree (carried m) (xs (S k)) (moved m (next (phase_in m k)) y) ->
  exists ys, segment k (S n) ys /\ ys k = y /\ (forall j, (k < j)%nat -> ys j = xs j) /\
             earned m ys k (S n) = eval y (reward (phase_in m k)) + discount m * earned m xs (S k) n.
Proof.
  intros (Rounds & Moves & End) Y A. exists (fun j => if (j =? k)%nat then y else xs j).
  split; [split; [|split]|split; [|split]].
  - intros j J. compare_nats; [now subst|apply Rounds; lia].
  - intros j J. compare_nats; [now subst|apply Moves; lia].
  - compare_nats. now rewrite Nat.add_succ_r.
  - now compare_nats.
  - intros. now compare_nats.
  - cbn [earned]. rewrite Nat.eqb_refl. do 2 f_equal. generalize (Nat.lt_succ_diag_r k). generalize (S k). clear.
    induction n; intros j J; cbn [earned]; compare_nats; now rewrite ?IHn by lia.
Qed.

Lemma segment_run n xs x : segment O n xs -> agree (carried m) (xs O) x -> agree (is_state m) x (moved m (start m) x) ->
  run m (S n) xs.
Proof.
  intros (Rounds & Moves & End) A Start.
  split; [|intros; apply Moves; lia|intros; apply Rounds; lia|now replace (S n - 1)%nat with n by lia].
  intros v V. rewrite A, Start by (unfold carried; now rewrite V, ?orb_true_r). symmetry.
  apply (moved_agree _ _ _ _ _ _ (start_scoped _ wf));
    [intros u U; apply A; unfold carried; now rewrite U|clear - V; scopes; lia].
Qed.

Lemma ending_ok k b b' x : pass b (before_last m) = Some b' ->
  (if is_idle (after_last m) then Some b' else pass (move b' (next (phase_in m k))) (after_last m)) <> None ->
    encloses b x ->
  exists y, agree (in_any_round m) x y /\ at_end m (phase_in m k) y /\
    inn (eval y (last (phase_in m k))) (ieval b' (last (phase_in m k))).
Proof.
  intros P F B. pose proof (layout _ wf) as Lay. pose proof fine as T.
  apply andb_prop in
  T as [[[[[[_ L%Nat.leb_le]%andb_prop _]%andb_prop Before]%andb_prop Scope]%andb_prop After]%andb_prop _].
  assert (L' : (ending_start m <= final_start)%nat) by (unfold final_start; lia).
  destruct (pass_ok _ _ _ _ _ _ L Before P B) as (z & Z & Same & Pz). set (ph := phase_in m k) in *.
  assert (exists w, same_outside final_start (state_start m) (moved m (next ph) z) w /\ passes w (after_last m))
    as (w & Same' & Pw).
  { destruct is_idle eqn:E.
    - exists (moved m (next ph) z). split; [easy|]. revert E. unfold is_idle, passes, holds.
      destruct (after_last m) as [[] [[] [] []]]; try discriminate. cbn. auto.
    - destruct (pass (move _ _) _) eqn:E'; [|easy].
      destruct (pass_ok _ _ _ _ _ _ (le_n _) After E' (move_ok _ _ _ Z)) as (w & _ & W). eauto. }
  set (y := fun v => if (final_start <=? v)%nat && (v <? state_start m)%nat then w v else z v).
  assert (A : agree (earlier final_start) z y) by (intros v V; unfold y; compare_nats; try easy; unfold earlier in V;
    clear - V H H0; scopes; lia).
  assert (A' : agree (in_any_round m) z y) by (apply (agree_less _ _ _ _ A); intros v; unfold earlier; clear - L';
    scopes; lia).
  exists y. split; [|split; [split|]].
  - intros v V. rewrite <- A' by easy. apply Same. clear - V L. scopes. lia.
  - eapply passes_agree; eassumption.
  - replace (moved m (next ph) y) with w; [easy|]. extensionality v.
    destruct (le_lt_dec final_start v), (le_lt_dec (state_start m) v); try lia.
    2: rewrite moved_below by easy; unfold y; now compare_nats.
    all: rewrite <- Same' by lia; apply (next_agree _ wf _ _ _ A'); right; unfold y; now compare_nats.
  - unfold ph. rewrite <- (scoped_ok _ _ _ _ (proj2 (phase_computable k)) A). now apply ieval_ok.
Qed.

Lemma play_ok n : forall k b controls sum weight r x s w, play n k b controls sum weight = Some r ->
  encloses b x -> ready k x -> inn s sum -> inn w weight ->
  exists xs, segment k n xs /\ agree (carried m) (xs k) x /\ inn (s + w * earned m xs k n) r.
Proof.
  induction n; cbn [play]; intros k b controls sum weight r x s w H B Ready Sum W; step H c E;
    destruct (enter_ok _ _ _ _ _ E B Ready) as (y & Y & A & Round & Next).
  - step H c' P. step H u F. injection H as <-.
    destruct (ending_ok k _ _ _ P ltac:(now rewrite F) Y) as (z & Z & End & Last).
    exists (fun _ => z). split; [split; [|split]|split].
    + intros j J. replace j with k by lia. now apply (in_round_agree _ wf _ y).
    + lia.
    + now rewrite Nat.add_0_r.
    + intros v V. rewrite <- Z; [auto|]. pose proof (layout _ wf) as Lay. clear - V Lay. scopes. lia.
    + cbn [earned]. rewrite <- (scoped_ok _ y z (reward _)) by (exact Z || apply (phase_scopes _ wf)).
      auto 8 using shortened_ok, iadd_ok, imul_ok, ieval_ok.
  - destruct (IHn _ _ _ _ _ _ _ (s + w * eval y (reward (phase_in m k))) (discount m * w) H (move_ok _ _ _ Y) Next)
      as (xs & Seg & A' & In);
      auto using shortened_ok, iadd_ok, imul_ok, ieval_ok, iscale_ok.
    destruct (segment_before _ _ _ _ Seg Round A') as (ys & Seg' & <- & _ & Earned). exists ys. split; [easy|].
    split; [easy|].
    rewrite Earned. unfold inn in *. lra.
Qed.
End Play.

Definition reaches (m : model) (N : nat) (s : strategy) (lower : Q) : bool :=
  computable m && ((length (chosen_controls s) =? N)%nat || empty (chosen_controls s)) &&
  given b <- begin m (precision s) (chosen_parameters s);
  given r <- play m (precision s) (N - 1) O b (chosen_controls s) (exactly 0) (exactly 1);
  qle lower (fst r).

Theorem reaches_ok m N s lower : (0 < N)%nat -> reaches m N s lower = true -> exists x, run m N x /\
  lower <= total m N x.
Proof.
  intros Pos [[F _]%andb_prop H]%andb_prop. step H b B. step H r P.
  destruct (begin_ok _ _ F _ _ B) as (x & X & Ready & Start).
  destruct (play_ok _ _ F _ _ _ _ _ _ _ _ _ _ P X Ready (exactly_ok _) (exactly_ok _)) as (xs & Seg & A & [L _]).
  exists xs. split.
  - replace N with (S (N - 1)) by lia. eapply segment_run; eassumption.
  - fractions. reals in L. unfold total. lra.
Qed.
