(** Changes to a model that keep its runs and their totals, and lemmas that join its facts. *)
From Seqbound Require Import Library.
From Seqbound Require Export Round.

Definition changed (m : model) (l : listings) (c : constraints) (s : list poly) (ps : list phase) : model := {|
  parameters_end := parameters_end m; controls_start := controls_start m; controls_end := controls_end m;
  ending_start := ending_start m; state_start := state_start m; finite := l; common := c; once := once m; start := s;
  phases := ps; schedule := schedule m; discount := discount m; before_last := before_last m;
  after_last := after_last m |}.

(** Gives each of these variables, in place of its list of values, their hull and Π (x − value) = 0. *)
Fixpoint unenumerate (vs : list nat) (l : listings) (c : constraints) : option (listings * constraints) :=
  match vs with
  | [] => Some (l, c)
  | v :: vs =>
      do cs <- lookup l v;
      let extreme f := Const (fold_right f (hd 0%Q cs) cs) in
      unenumerate vs (without v l) (c & at_least_zero [var v - extreme qmin; extreme qmax - var v] &
                                    equal_zero [fold_right (fun a p => (var v - Const a) * p) p1 cs])%P
  end.

Lemma unenumerate_ok x vs : forall l c l' c', unenumerate vs l c = Some (l', c') -> listed x l -> holds x c ->
  listed x l' /\ holds x c'.
Proof.
  induction vs as [|v vs IH]; cbn [unenumerate]; intros l c l' c' H L C; [now injection H as <- <-|]. step H cs E.
  apply (IH _ _ _ _ H); [now apply listed_without|]. destruct (listed_lookup _ _ _ _ L E) as (a & I & V).
  rewrite !holds_join, holds_ineqs, holds_eqs, !Forall_cons_iff. reals. generalize (hd 0%Q cs). intros d.
  split; [easy|].
  clear - I V. repeat split; auto; induction cs as [|b cs IH]; try easy; cbn [fold_right]; reals;
    (destruct I as [->|I]; [clear IH|specialize (IH I)]); unfold Rmin, Rmax; try destruct Rle_dec; try lra;
      rewrite ?IH, ?V; lra.
Qed.

Section Records.
Variables (m : model) (records : list (poly * poly)) (l : listings) (c : constraints).

Definition recording (ph : phase) : phase :=
  {| phase_stage := phase_stage ph; next := next ph ++ map snd records; reward := reward ph; last := last ph |}.
Definition augmented : model := changed m l c (start m ++ map fst records) (map recording (phases m)).

Hypotheses (wf : well_formed m = true) (wf' : well_formed augmented = true).

Lemma augmented_phase k : phase_in augmented k = recording (phase_in m k).
Proof. apply nth_map_in, (kind_exists _ wf). Qed.

Lemma moved_app s s' x v : (v < state_start m + length s)%nat -> moved augmented (s ++ s') x v = moved m s x v.
Proof. intros. unfold moved, put. cbn [augmented changed state_start]. compare_nats; [easy|].
  now rewrite app_nth1 by lia. Qed.

Fixpoint recorded (x : nat -> point) (k : nat) : point :=
  beside m (x k) match k with
                 | O => moved augmented (start augmented) (x O)
                 | S k => moved augmented (next (phase_in augmented k)) (recorded x k)
                 end.

Lemma recorded_agree x k : agree (below (alpha m)) (x k) (recorded x k).
Proof. destruct k; apply beside_agree. Qed.

Theorem augmented_run N x : (forall y, listed y (finite m) -> holds y (common m) -> listed y l /\ holds y c) ->
  run m N x ->
  run augmented N (recorded x) /\ total augmented N (recorded x) = total m N x.
Proof.
  intros Common R. pose proof (layout _ wf) as Lay. pose proof (recorded_agree x) as A.
  pose proof (fun k => proj1 (phase_scopes _ wf k)) as Len. split; [split|].
  - intros v V. rewrite <- (moved_agree _ _ _ (x O) _ _ (start_scoped _ wf')); [|intros u U; apply A|];
      try (scopes; cbn in *; lia).
    cbn [recorded]. unfold beside. compare_nats; [|easy]. cbn [augmented changed start]. fold augmented.
    rewrite moved_app by easy.
    apply R. scopes. cbn in *. lia.
  - intros k K v V. cbn [recorded]. unfold beside. compare_nats; [|easy]. rewrite augmented_phase. cbn [recording next].
    rewrite moved_app, (run_next _ _ _ R k K) by (rewrite ?Len; scopes; cbn in *; lia).
    apply (next_agree _ wf); [apply (agree_round _ wf), A|]. right. now apply A, Nat.ltb_lt.
  - intros k K. destruct (in_round_agree _ wf _ _ _ (agree_round _ wf _ _ (A k)) (run_round _ _ _ R k K))
      as (L & C & O & S).
    rewrite augmented_phase. destruct (Common _ L C). now split.
  - destruct (at_end_agree _ wf _ _ _ (A _) (run_end _ _ _ R)) as [B F]. split; [easy|]. rewrite augmented_phase.
    revert F.
    apply (passes_agree (below (alpha m))); [unfold well_formed in wf; now tests|]. intros v V%Nat.ltb_lt. symmetry.
    apply moved_app. now rewrite Len.
  - unfold total. rewrite (earned_agree _ wf _ _ A). generalize (N - 1)%nat. intros n. generalize O.
    induction n; intros k; cbn [earned];
      now rewrite augmented_phase, ?IHn.
Qed.
End Records.

Record lemma :=
  MatrixLemma { lemma_coordinates : list poly; lemma_base : list witness; lemma_steps : list (list witness) }.

Definition lemma_matrix (l : lemma) : pmatrix :=
  listed_hermitian (Nat.sqrt (length (lemma_coordinates l))) (lemma_coordinates l).

Section Lemmas.
Variables (c : context) (stated : constraints) (lemmas : list lemma).

(** The real and the imaginary part of each ξ_i are the variables after α. *)
Definition probe (i : nat) : cpoly := (var (S (alpha c) + i * 2), var (S (alpha c) + (1 + i * 2))).
Definition probed (M : pmatrix) : poly :=
  fst (csum (seq 0 (side M))
    (fun i => csum (seq 0 (side M)) (fun j => cmul (cmul (cconj (probe i)) (at_place M i j)) (probe j)))).

Definition lemma_passes (l : lemma) : bool :=
  let M := lemma_matrix l in
  let form := probed M in
  (0 <? side M)%nat && (side M * side M =? length (lemma_coordinates l))%nat && matrix_scoped (carried c) M &&
  show_in c (Round (kind_of c O) (start_images c) [] true false None) form (lemma_base l) &&
  (length (lemma_steps l) =? length (phases c))%nat &&
  all_below (length (phases c))
    (fun i => show_in c (Round i [] [] false false None) (after c (phase_at c i) form) (nth i (lemma_steps l) [])).

Definition probing (v : nat -> C) : point := fun u =>
  let j := (u - S (alpha c))%nat in if (j mod 2 =? 0)%nat then Re (v (j / 2)%nat) else Im (v (j / 2)%nat).

Lemma probed_ok M v y : (forall u, (alpha c <= u)%nat -> y u = probing v u) ->
  eval y (probed M) = Re (sandwich (seq 0 (side M)) (values y M) v).
Proof.
  intros Y. assert (P : forall i, ceval y (probe i) = v i).
  { intros i. unfold ceval, probe. cbn [fst snd]. rewrite !eval_var, !Y by lia. unfold probing. rewrite !add_sub_l.
    cbn zeta.
    rewrite Nat.mod_mul, Nat.div_mul, Nat.mod_add, Nat.div_add by easy. now apply C_eq. }
  unfold probed, sandwich. rewrite eval_fst. f_equal. reals. cunder i I. reals. cunder j J. reals. now rewrite !P.
Qed.

Lemma sandwich_scoped allowed M v x y : matrix_scoped allowed M = true -> agree allowed x y ->
  sandwich (seq 0 (side M)) (values x M) v = sandwich (seq 0 (side M)) (values y M) v.
Proof.
  intros S A. unfold sandwich. cunder i I. cunder j J. do 2 f_equal.
  destruct (andb_prop _ _ (all_places_at _ _ _ _ S I J)).
  apply C_eq; eapply scoped_ok; eauto.
Qed.

Theorem lemmas_ok N x : along c N x -> facts c = (stated & of_matrices (map lemma_matrix lemmas)) ->
  (forall k z, (k < N)%nat -> holds (beside c (x k) z) stated) -> forallb lemma_passes lemmas = true ->
    facts_hold c N x.
Proof.
  intros H E Stated All k z K. revert z. induction k as [k IH] using lt_wf_ind. intros z.
  rewrite E, holds_join, holds_mats, Forall_map. split; [auto|]. apply Forall_forall. intros l P%(forallb_in _ _ _ All).
  apply andb_prop in P as [[[[_ Scope]%andb_prop Base]%andb_prop _]%andb_prop Steps].
  split; [intros; apply hermitian_of_conj|]. intros v.
  fold (sandwich (seq 0 (side (lemma_matrix l))) (values (beside c (x k) z) (lemma_matrix l)) v).
  pose proof (along_wf _ _ _ H) as wf. pose proof (layout _ wf).
  rewrite (sandwich_scoped _ _ _ _ (beside c (x k) (probing v)) Scope)
    by (intros u U; rewrite <- !beside_agree; [easy|scopes; lia..]).
  destruct k.
  - rewrite <- probed_ok by (intros; unfold beside; now compare_nats). apply (show_in_ok H _ _ _ _ _ Base K).
    split; cbn; try easy. apply (at_start H).
  - apply (fun A => all_below_at _ _ _ A (kind_exists _ wf k)) in Steps. cbn beta in Steps.
    fold (phase_in c k) in Steps.
    apply (show_in_ok H k (probing v)) in Steps; [|lia|].
    + rewrite eval_after, (probed_ok _ v) in
      Steps by (intros; rewrite (moved_beside H) by auto; unfold beside; now compare_nats).
      erewrite <- sandwich_scoped; [exact Steps|exact Scope|]. intros u U. apply (moved_beside H); auto.
    + split; cbn; try easy; [constructor|]. intros _. apply IH; lia.
Qed.
End Lemmas.
