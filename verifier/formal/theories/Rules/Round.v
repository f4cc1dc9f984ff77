(** What an inequality that is taken in one round may assume. *)
From Seqbound Require Import Library.
From Seqbound Require Export Witness Sequential.

(** [facts] hold at every state of a run, and [cuts] in the present case. *)
Record context := { ctables : tables; cmodel :> model; cwidth : nat; facts : constraints; cuts : list poly }.

Record round := Round {
  kind : nat;
  fixed : list (nat * poly);   (* variables of the state, and what they are equal to *)
  guards : list poly;
  is_start : bool;             (* whether the facts are left out *)
  is_last : bool;
  alpha_max : option Q }.      (* if given, 0 < α <= alpha_max *)

Definition start_images (m : model) := combine (seq (state_start m) (length (start m))) (start m).

Definition region_of (c : context) (r : round) : region :=
  let ph := phase_at c (kind r) in
  let first := common c & at_least_zero (cuts c) & (if is_start r then unconstrained else facts c) &
    at_least_zero (guards r) in
  let a := var (alpha c) in
  map_region (replace (fixed r)) {|
    width := cwidth c;
    enumerated := finite c;
    known := quantities (once c) ++ quantities (phase_stage ph) ++
             if is_last r then quantities (before_last c) ++ map (map_derived (after c ph)) (quantities (after_last c))
               else [];
    premises := first & at_least_zero (match alpha_max r with Some top => [a; Const top - a]%P | None => [] end) &
                assumed (once c) & assumed (phase_stage ph) &
                if is_last r then assumed (before_last c) & map_constraints (after c ph) (assumed (after_last c))
                  else unconstrained;
    strict := do _ <- alpha_max r; Some (length (ineqs first), a) |}.

Definition show_in (c : context) (r : round) (target : poly) (ws : list witness) : bool :=
  witnessed (ctables c) (region_of c r) (replace (fixed r) target) ws.

(** The point of a round, with the values [z] for α and the probes, which the model leaves free. *)
Definition beside (m : model) (x z : point) : point := fun v => if (v <? alpha m)%nat then x v else z v.

Lemma beside_agree m x z : agree (below (alpha m)) x (beside m x z).
Proof. intros v V. unfold beside. unfold below in V. now rewrite V. Qed.

Lemma beside_alpha m x z : beside m x z (alpha m) = z (alpha m).
Proof. unfold beside. now rewrite Nat.ltb_irrefl. Qed.

(** What the rules know of the run that they bound. *)
Record along (c : context) (N : nat) (x : nat -> point) : Prop := {
  along_tables : tables_pass (ctables c) = true; along_wf : well_formed c = true; along_rounds : (0 < N)%nat;
  along_run : run c N x;
  along_cuts : forall k z, (k < N)%nat -> Forall (fun p => 0 <= eval (beside c (x k) z) p) (cuts c) }.

Definition facts_hold (c : context) (N : nat) (x : nat -> point) : Prop :=
  forall k z, (k < N)%nat -> holds (beside c (x k) z) (facts c).

(** That round k, at the point y, is as the description says. *)
Record described (c : context) (N k : nat) (y : point) (r : round) : Prop := {
  its_kind : kind r = kind_of c k; its_fixed : satisfied y (fixed r);
    its_guards : Forall (fun g => 0 <= eval y g) (guards r);
  its_facts : is_start r = false -> holds y (facts c); its_last : is_last r = true -> k = (N - 1)%nat;
  its_alpha : forall top, alpha_max r = Some top -> 0 < y (alpha c) <= top }.

Section Along.
Context {c : context} {N : nat} {x : nat -> point} (H : along c N x).
Let wf := along_wf _ _ _ H.
Let R := along_run _ _ _ H.

Theorem region_holds k z r : (k < N)%nat -> described c N k (beside c (x k) z) r ->
  inside (beside c (x k) z) (region_of c r).
Proof.
  intros L [K Fixed G F Last A]. unfold region_of. rewrite K. fold (phase_in c k).
  apply inside_map; [now apply replace_harmless|]. pose proof (beside_agree c (x k) z) as B.
  destruct (in_round_agree _ wf k _ _ (agree_round _ wf _ _ B) (run_round _ _ _ R k L)) as (Li & Co & On & St).
  assert (End : is_last r = true -> at_end c (phase_in c k) (beside c (x k) z)).
  { intros ->%Last. apply (at_end_agree _ wf _ _ _ B), R. }
  split; cbn [enumerated known premises strict]; [easy|..].
  - rewrite !Forall_app. split; [apply On|split; [apply St|]]. destruct (is_last r); [|easy].
    destruct End as [[E _] [E' _]]; [easy|]. rewrite Forall_app, Forall_map. split; [easy|].
    pose proof wf as W. apply andb_prop in W as [_ W]. apply (Forall_tested _ _ _ _ W E'). intros d V%Nat.ltb_lt.
    unfold defines. cbn [map_derived op left_of right_of variable]. now rewrite !eval_after, moved_below.
  - rewrite !holds_join, !holds_ineqs. repeat simple apply Logic.conj; auto using assumed_holds, (along_cuts _ _ _ H).
    + destruct (is_start r); auto.
    + destruct (alpha_max r); [|easy]. specialize (A _ eq_refl). rewrite !Forall_cons_iff. reals.
      repeat split; auto; lra.
    + destruct (is_last r); auto. destruct End; [easy|]. rewrite holds_join, holds_map by apply eval_after.
      auto using assumed_holds.
  - destruct (alpha_max r); [|easy]. intros i p [= _ <-]. rewrite eval_var. now apply (A q).
Qed.

Theorem show_in_ok k z r target ws : show_in c r target ws = true -> (k < N)%nat ->
  described c N k (beside c (x k) z) r -> 0 <= eval (beside c (x k) z) target.
Proof.
  intros W L D. rewrite <- (replace_harmless _ _ (its_fixed _ _ _ _ _ D)).
  eapply witnessed_ok; [apply H|apply region_holds; eassumption|exact W].
Qed.

Lemma at_start z : satisfied (beside c (x O) z) (start_images c).
Proof.
  apply Forall_forall. intros e (i & L & <-)%(In_nth _ _ (O, p0)). unfold start_images in *.
  rewrite combine_length, seq_length, Nat.min_id in L. rewrite combine_nth, seq_nth by now rewrite ?seq_length.
  cbn [fst snd]. pose proof (layout _ wf). rewrite <- beside_agree, (run_start _ _ _ R), moved_state by (scopes; lia).
  rewrite add_sub_l. apply (scoped_ok (is_parameter c)); [apply forallb_nth; auto using start_scoped|].
  intros v V. apply beside_agree. scopes. lia.
Qed.

Lemma moved_beside k z v : (S k < N)%nat -> carried c v = true \/ (alpha c <= v)%nat ->
  moved c (next (phase_in c k)) (beside c (x k) z) v = beside c (x (S k)) z v.
Proof.
  intros L [V|V]; pose proof (layout _ wf).
  - rewrite <- (beside_agree c (x (S k))), (run_next _ _ _ R k L) by (easy || scopes; lia). symmetry.
    apply (next_agree _ wf); [apply (agree_round _ wf), beside_agree|]. right. apply beside_agree. scopes. lia.
  - rewrite moved_above by now rewrite (proj1 (phase_scopes _ wf k)). unfold beside. now compare_nats.
Qed.

Definition with_alpha (m : model) (v : nat) : bool := carried m v || (v =? alpha m)%nat.

(** p∘f in one round is p in the next, if p mentions no control and no quantity of a round. *)
Lemma after_ok allowed k z p : (S k < N)%nat -> scoped allowed p = true ->
  (forall v, allowed v = true -> with_alpha c v = true) ->
  eval (beside c (x k) z) (after c (phase_in c k) p) = eval (beside c (x (S k)) z) p.
Proof.
  intros L S A. rewrite eval_after. apply (scoped_ok _ _ _ _ S). intros v [V|V]%A%orb_prop; apply moved_beside; auto.
  nats. lia.
Qed.

Lemma after_carried k z p : (S k < N)%nat -> scoped (carried c) p = true ->
  eval (beside c (x k) z) (after c (phase_in c k) p) = eval (beside c (x (S k)) z) p.
Proof. intros L S. apply (after_ok _ _ _ _ L S). unfold with_alpha. now intros v ->. Qed.

Lemma reward_beside k z : eval (beside c (x k) z) (reward (phase_in c k)) = eval (x k) (reward (phase_in c k)).
Proof. symmetry. eapply scoped_ok; [apply (phase_scopes _ wf)|apply (agree_round _ wf), beside_agree]. Qed.

Lemma last_beside k z : eval (beside c (x k) z) (last (phase_in c k)) = eval (x k) (last (phase_in c k)).
Proof. symmetry. eapply scoped_ok; [apply (phase_scopes _ wf)|apply beside_agree]. Qed.
End Along.
