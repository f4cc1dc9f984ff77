(** The tree of cases, and the whole proof of an upper bound on a model. *)
From Seqbound Require Import Library.
From Seqbound Require Export Pieces Direct Induction Augmented.

Inductive case :=
| Split (cut : poly) (below above : case)
| ByPieces (bound : Q) (root : tree) (layers : list (list piece))
| ByDirect (bound : Q) (ws : list witness)
| ByForward (f : formula) (positions : list forward)
| ByBackward (f : formula) (positions : list backward)
| Misplaced.  (* a rule that may not stand here *)

Record proof := ModelProof {
  proof_tables : tables; unenumerated : list nat; proof_records : list (poly * poly); proof_lemmas : list lemma;
    proof_case : case }.

(** What every leaf must show. *)
Inductive goal := AtMost (upper : Q) (N : nat) | Under (f : formula).

Definition meets (g : goal) (N : nat) (t : R) : Prop :=
  match g with AtMost upper n => N = n -> t <= upper | Under f => (from f <= N)%nat -> t <= formula_at f N end.

Definition formula_meets (f : formula) (g : goal) : bool :=
  formula_fits f &&
  match g with
  | AtMost upper N => (from f <=? N)%nat && qle (formula_value f N) upper
  | Under claimed => formula_below f claimed
  end.

Definition in_case (c : context) (cut : poly) : context :=
  {| ctables := ctables c; cmodel := c; cwidth := cwidth c; facts := facts c; cuts := cuts c ++ [cut] |}.

Fixpoint case_passes (g : goal) (c : context) (a : case) : bool :=
  match a, g with
  | Split cut below above, _ =>
      scoped (is_parameter c) cut && case_passes g (in_case c (popp cut)) below && case_passes g (in_case c cut) above
  | ByPieces bound root layers, AtMost upper N => qle bound upper && pieces_pass c N bound root layers
  | ByDirect bound ws, AtMost upper N => qle bound upper && direct_passes c N bound ws
  | ByForward f l, _ => formula_meets f g && forward_passes c (length l) f (fun i => nth i l (Forward [] []))
  | ByBackward f l, _ => formula_meets f g && backward_passes c (length l) f (fun i => nth i l (Backward [] [] [] []))
  | _, _ => false
  end.

Definition proves (m : model) (stated : constraints) (p : proof) (g : goal) : bool :=
  given (l, always) <- unenumerate (unenumerated p) (finite m) (common m);
  let m' := augmented m (proof_records p) l always in
  let matrices := map lemma_matrix (proof_lemmas p) in
  let c := {| ctables := proof_tables p; cmodel := m'; cwidth := S (alpha m') + 2 * list_max (map side matrices);
              facts := stated & of_matrices matrices; cuts := [] |} in
  well_formed m && constraints_scoped (below (alpha m)) stated && well_formed m' &&
  ascending (unenumerated p) && forallb (fun r => scoped (carried m') (snd r)) (proof_records p) &&
  forallb (lemma_passes c) (proof_lemmas p) && case_passes g c (proof_case p) && tables_pass (proof_tables p).

Lemma formula_meets_ok f g N t : formula_meets f g = true ->
  (formula_fits f = true -> (from f <= N)%nat -> t <= formula_at f N) -> meets g N t.
Proof.
  intros [F M]%andb_prop B. destruct g; cbn.
  - intros ->. tests. nats. fractions. rewrite formula_value_ok in *. eapply Rle_trans; eauto.
  - intros L. destruct (formula_below_ok _ _ _ F M L). eapply Rle_trans; eauto.
Qed.

Lemma scoped_opp allowed p : scoped allowed (popp p) = scoped allowed p.
Proof. change (popp p) with (times (inject_Z (-1)) p). induction p; cbn [times scoped]; [now destruct qzero|congruence].
  Qed.

Lemma case_ok g N x a : forall c, case_passes g c a = true -> along c N x -> facts_hold c N x ->
  forallb (scoped (is_parameter c)) (cuts c) = true -> meets g N (total c N x).
Proof.
  induction a as [cut below IHb above IHa| | | | |]; intros c P H F Cuts; cbn [case_passes] in P; try easy.
  - tests. assert (Side : forall p, scoped (is_parameter c) p = true -> 0 <= eval (x O) p ->
      along (in_case c p) N x /\ forallb (scoped (is_parameter c)) (cuts c ++ [p]) = true).
    { intros p S V. split; [|now rewrite forallb_app, Cuts; cbn; rewrite S]. destruct H as [T wf Pos R C]. split; auto.
      intros k z K. apply Forall_app. split; [now apply C|]. constructor; [|easy].
      erewrite <- scoped_ok; [exact V|exact S|].
      intros v U. rewrite (parameters_stay _ wf _ _ _ R K v U). apply beside_agree. pose proof (layout _ wf). scopes.
      cbn. lia. }
    destruct (Rle_dec 0 (eval (x O) cut)).
    + destruct (Side cut); auto. replace (total c N x) with (total (in_case c cut) N x) by easy. now apply IHa.
    + destruct (Side (popp cut)); [now rewrite scoped_opp|reals; lra|].
      replace (total c N x) with (total (in_case c (popp cut)) N x) by easy. now apply IHb.
  - destruct g; [|easy]. intros <-. tests. fractions. eapply Rle_trans; [eapply pieces_ok|]; eassumption.
  - destruct g; [|easy]. intros <-. tests. fractions. eapply Rle_trans; [eapply direct_ok|]; eassumption.
  - apply andb_prop in P as [M P]. apply (formula_meets_ok _ _ _ _ M). intros.
    eapply forward_ok; try eassumption. unfold forward_passes in P. now tests.
  - apply andb_prop in P as [M P]. apply (formula_meets_ok _ _ _ _ M). intros.
    eapply backward_ok; try eassumption. unfold backward_passes in P. now tests.
Qed.

Theorem proves_ok m stated p g N x : proves m stated p g = true -> (0 < N)%nat -> run m N x ->
  (forall k, (k < N)%nat -> holds (x k) stated) -> meets g N (total m N x).
Proof.
  unfold proves. intros P Pos R Facts. step P e E. destruct e as [l always]. set (m' := augmented _ _ _ _) in P.
  set (c := Build_context _ _ _ _ _) in P.
  apply andb_prop in
  P as [[[[[[[wf Scope]%andb_prop wf']%andb_prop _]%andb_prop _]%andb_prop Lemmas]%andb_prop Case]%andb_prop T].
  destruct (augmented_run _ _ _ _ wf wf' N x (fun y => unenumerate_ok y _ _ _ _ _ E) R) as [R' <-].
  assert (H : along c N (recorded m (proof_records p) l always x)) by (split; auto; constructor).
  apply (case_ok _ _ _ _ _ Case H); [|easy]. apply (lemmas_ok c stated _ _ _ H eq_refl); [|easy].
  intros k z K. apply (holds_agree _ (x k) _ _ Scope); [|auto]. intros v V.
  rewrite <- beside_agree; [now apply recorded_agree|].
  scopes. cbn. rewrite app_length. lia.
Qed.
