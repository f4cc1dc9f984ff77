(** The model of a test for magic. Its type-I error is a constant, which dynamic programming finds. *)
From Seqbound Require Import Library.
From Seqbound Require Export Games.

Section Magic.
Variables (m : magic) (N : nat).
Let T := length (povms m).
Let E := fun _ : nat => magic_effects m.

Definition stabilisers : list (nat * Q) := list_prod [0; 1; 2]%nat [1%Q; (-1)%Q].

(** tr(ψ E), for the eigenstate ψ of X, Y or Z with this sign. *)
Definition stabiliser_chance (psi : nat * Q) (e : rows) : Q :=
  let z i j := nth j (nth i e []) (0%Q, 0%Q) in
  let bias := match fst psi with
              | O => qadd (fst (z 0 1)) (fst (z 1 0)) | 1 => qsub (snd (z 1 0)) (snd (z 0 1))
                | _ => qsub (fst (z 0 0)) (fst (z 1 1))
              end%nat in
  (1 # 2) * qadd (qadd (fst (z 0 0)%nat) (fst (z 1 1)%nat)) (snd psi * bias).

Definition gain_of (values : list Q) (t : nat) (psi : nat * Q) : Q :=
  qsum (seq 0 T) (fun u => entry values u * stabiliser_chance psi (nth u (nth t (povms m) []) []))%Q.

Definition best_reply (values : list Q) (t : nat) : nat * Q :=
  fold_right (fun psi best => if qle (gain_of values t best) (gain_of values t psi) then psi else best)
    (O, 1%Q) stabilisers.

Fixpoint best_score (n : nat) (values : list Q) : Q :=
  match n with O => entry values O
    | S n => best_score n (map (fun t => qred (gain_of values t (best_reply values t))) (seq 0 T)) end.

Definition verdicts (verdict : bool) : list Q :=
  map (fun u => if Bool.eqb (T <=? 2 * u)%nat verdict then 1%Q else 0%Q) (seq 0 T).
Definition type_i : Q := best_score N (verdicts true).

Definition magic_testing (e : Q) : testing :=
  let effects (_ t u : nat) := constant_matrix (nth u (nth t (povms m) []) []) in {|
  system_dimension := 2; first_memory := magic_start m; step_count := 1; step_effects := effects; testing_order := [O];
  final_effects := effects; points := map (qadd e) (verdicts false) |}.

(** For all facets, three more parameters are the signs of one. *)
Definition magic_sender : sender :=
  let n := if all_facets m then 6%nat else 3%nat in
  let sign v := if all_facets m then var (3 + v) else p1 in {|
  sender_parameters := n; sender_unknowns := n;
  sender_finite := if all_facets m then map (fun v => (3 + v, [(-1)%Q; 1%Q])%nat) (seq 0 3) else [];
  sender_common := demands_of (mixed 2 None) var & at_least_zero [∑ v < 3, sign v * var v - p1 - Const (margin m)]%P;
  sends := fun _ => state_matrix 2 var |}.

Definition magic_fits : bool :=
  (2 <=? T)%nat && forallb (fun povm => (length povm =? T)%nat && forallb (is_positive 2) povm) (povms m) &&
  qlt 0 (margin m) && qle (qpow (qadd 1 (margin m)) 2) (inject_Z 3).

Let state_of (psi : nat * Q) : matrix := state_at 2 (fun v => if (v =? fst psi)%nat then Q2R (snd psi) else 0).

Lemma minus_one : Q2R (-1) = -1. Proof. unfold Q2R; cbn; lra. Qed.

Lemma stabiliser_iff rho : stabiliser rho <-> exists psi, In psi stabilisers /\ rho = state_of psi.
Proof.
  split.
  - intros (axis & sign & A & [-> | ->] & ->); [exists (axis, 1%Q)|exists (axis, (-1)%Q)];
      (split; [apply in_prod; cbn; lia || auto|]); unfold state_of; cbn [fst snd]; now rewrite ?minus_one, ?Q2R_1.
  - intros ([axis sign] & [A S]%in_prod_iff & ->). exists axis, sign. split; [cbn in A; lia|]. split; [|easy].
    destruct S as [<-|[<-|[]]]; auto using minus_one, Q2R_1.
Qed.

Lemma stabiliser_density psi : In psi stabilisers -> density (seq 0 2) (state_of psi).
Proof.
  intros I. split; [|now apply state_trace].
  set (M := fun psi : nat * Q => state_matrix 2 (fun v => if (v =? fst psi)%nat then Const (snd psi) else p0)).
  apply (forallb_in (fun psi => is_semidefinite (sized 2 (M psi)))), (is_semidefinite_ok (fun _ => 0)) in I;
    [|now vm_compute].
  replace (state_of psi) with (at_point (fun _ => 0) (M psi)); [exact I|]. unfold M, state_of. rewrite state_matrix_ok.
  f_equal.
  extensionality v. destruct Nat.eqb; now reals.
Qed.

Lemma gain_of_ok values t psi : In psi stabilisers ->
  Q2R (gain_of values t psi) = ∑ u < T, entry values u * born (seq 0 2) (state_of psi) (magic_effects m t u).
Proof.
  destruct psi as [axis sign]. intros [A _]%in_prod_iff. unfold gain_of. reals. under u U. reals. f_equal.
  unfold stabiliser_chance, magic_effects, state_of.
  generalize (nth u (nth t (povms m) []) []). intros e. assert (Half : Q2R (1 # 2) = / 2) by (unfold Q2R; cbn; lra).
  destruct A as [<-|[<-|[<-|[]]]]; cbn [fst snd]; reals; rewrite Half; unfold born, Csum; cbn -[Q2R nth];
    unfold amplitude; lra.
Qed.

Lemma best_reply_ok values t : In (best_reply values t) stabilisers /\
  forall psi, In psi stabilisers -> gain_of values t psi <= gain_of values t (best_reply values t).
Proof.
  unfold best_reply. generalize (incl_refl stabilisers). generalize stabilisers at 1 3 5 6. intros l.
  induction l as [|a l IH]; intros Sub; [split; [now left|easy]|].
  destruct IH as [I B]; [intros ? ?; auto with datatypes|]. cbn [fold_right]. set (best := fold_right _ _ l) in *.
  destruct (qle_spec (gain_of values t best) (gain_of values t a)); (split; [auto with datatypes|]);
    intros psi [<-|P%B]; lra.
Qed.

Variables (e : Q).
Hypotheses (Two : (2 <= T)%nat) (Ok : referee_ok (Some N) (magic_testing e) magic_sender N E).

Lemma magic_length : length (magic_start m) = T.
Proof. cbn. rewrite repeat_length. fold T. clear Ok. lia. Qed.

Lemma magic_distribution rho n : (forall k t, density (seq 0 2) (rho k t)) ->
  (forall u, (u < T)%nat -> 0 <= memory 2 (magic_start m) E rho n u) /\ ∑ u < T, memory 2 (magic_start m) E rho n u = 1.
Proof.
  intros D. rewrite <- magic_length. apply memory_distribution; [apply (ok_basics _ _ _ _ _ Ok)| |easy]. intros k _.
  now apply (step_measures _ _ _ _ _ Ok).
Qed.

Lemma best_score_ok n : forall values, let reached rho := score 2 (magic_start m) E T (entry values) rho n in
  (exists rho, (forall k t, stabiliser (rho k t)) /\ reached rho = best_score n values) /\
  forall rho, (forall k t, stabiliser (rho k t)) -> reached rho <= best_score n values.
Proof.
  cbn zeta. induction n; intros values; cbn [best_score].
  - assert (A : forall rho, score 2 (magic_start m) E T (entry values) rho 0 = entry values O).
    { intros. unfold score. cbn [memory].
      rewrite (sum_single _ O); [unfold entry at 2; cbn [magic_start nth]; reals; lra|lia|].
      intros [|i] ? ?; [easy|]. unfold entry at 2. cbn [magic_start nth]. rewrite nth_repeat. reals. lra. }
    split; [|intros; now right]. exists (fun _ _ => state_of (O, 1%Q)). split; [|easy]. intros. apply stabiliser_iff.
    exists (O, 1%Q). cbn; auto.
  - edestruct IHn as [(rho & All & Reached) Bound]. split.
    + exists (fun k t => if (k =? n)%nat then state_of (best_reply values t) else rho k t). split.
      { intros. destruct Nat.eqb; [|easy]. apply stabiliser_iff. eexists. split; [apply best_reply_ok|easy]. }
      rewrite <- Reached, score_S, Nat.eqb_refl, magic_length, (score_same _ _ _ _ _ _ rho)
        by (intros; now compare_nats). unfold score. apply sum_ext. intros t I.
      f_equal. unfold entry at 2. rewrite nth_map_seq, qred_ok, gain_of_ok; [easy|apply best_reply_ok|in_range].
    + intros sigma S. eapply Rle_trans; [|exact (Bound _ S)]. rewrite score_S, magic_length. apply sum_le. intros t I.
      apply Rmult_le_compat_r.
      * apply magic_distribution; [|in_range]. intros k u.
        destruct (proj1 (stabiliser_iff _) (S k u)) as (psi & P & ->). now apply stabiliser_density.
      * destruct (proj1 (stabiliser_iff _) (S n t)) as (psi & P & ->). unfold entry at 2.
        rewrite nth_map_seq, qred_ok by in_range.
        eapply Rle_trans; [|now apply best_reply_ok, P]. now rewrite gain_of_ok; [right|].
Qed.

Lemma says_score verdict rho : says m N verdict rho = score 2 (magic_start m) E T (entry (verdicts verdict)) rho N.
Proof. unfold says, score. fold T. apply sum_ext. intros u U. f_equal. unfold entry, verdicts.
  rewrite nth_map_seq by in_range. destruct Bool.eqb; now reals. Qed.

Theorem type_i_ok : type_i_errors m N type_i /\ forall other, type_i_errors m N other -> other <= type_i.
Proof.
  destruct (best_score_ok N (verdicts true)) as [(rho & All & Reached) Bound]. split.
  - exists rho. now rewrite says_score.
  - intros other (sigma & S & ->). rewrite says_score. now apply Bound.
Qed.

Theorem magic_faithful : e = type_i -> referee_faithful (Some N) (magic_testing e) magic_sender N (magic_totals m N).
Proof.
  intros Type_i. assert (At : forall x, at_point x (state_matrix 2 var) = state_at 2 x)
    by (intros; rewrite state_matrix_ok; f_equal; extensionality v; apply eval_var).
  assert (Chosen : forall x, chosen magic_sender x <-> listed x (sender_finite magic_sender) /\
    density (seq 0 2) (state_at 2 x) /\
    1 + margin m <= ∑ v < 3, (if all_facets m then x (3 + v)%nat else 1) * x v).
  { intros x. apply and_iff_compat_l. cbn [magic_sender sender_common].
    rewrite holds_join, mixed_iff, holds_ineqs, Forall_cons_iff, At by easy. reals.
    rewrite (sum_ext _ _ (fun v => (if all_facets m then x (3 + v)%nat else 1) * x v))
      by (intros; destruct (all_facets m); now reals).
    unfold admissible. intuition (lra || easy). }
  assert (Scored : forall x, density (seq 0 2) (state_at 2 x) ->
    scored (magic_testing e) N E (fun _ => sent_at magic_sender x) = type_i + says m N false (fun _ _ => state_at 2 x)).
  { intros x D. rewrite says_score, <- Type_i, <- (Rmult_1_r e), <-
      (proj2 (magic_distribution (fun _ _ => state_at 2 x) N (fun _ _ => D))).
    unfold scored, score, sent_at, verdicts.
    cbn [magic_testing points system_dimension first_memory magic_sender sends]. unfold verdicts.
    rewrite At, map_map, map_length, seq_length, sum_mul_l, <- sum_add. under u U. unfold entry.
    rewrite !nth_map_seq by in_range. reals. lra. }
  apply (faithful_bounds _ _ _ _ _
    (fixed_faithful _ _ _ _ _ Ok (fun x t C => eq_ind_r _ (proj1 (proj2 (proj1 (Chosen x) C))) (At x)) eq_refl)).
  - intros t (x & (L & D & Far)%Chosen & ->). eexists. split; [|right; now apply Scored]. do 2 eexists.
    split; [apply type_i_ok|]. split; [|reflexivity].
    exists x. split; [easy|]. split; [|easy]. eapply Rle_trans; [exact Far|]. apply sum_le. intros v V.
    cbn [magic_sender sender_finite] in L.
    destruct (all_facets m); [|lra]. unfold listed in L. rewrite Forall_map, Forall_forall in L.
    destruct (L v V) as (c & [<-|[<-|[]]] & C); cbn [fst] in C;
      rewrite C, ?minus_one, ?Q2R_1; unfold Rabs; destruct Rcase_abs; lra.
  - intros t (a & b & A%type_i_ok & (x & D & Far & ->) & ->).
    set (y := fun v => if (v <? 3)%nat then x v else if Rcase_abs (x (v - 3)%nat) then -1 else 1).
    exists (type_i + says m N false (fun _ _ => state_at 2 x)). split; [|lra]. exists y.
    split; [|symmetry; exact (Scored y D)].
    apply Chosen. split; [|split; [exact D|]].
    + cbn [magic_sender sender_finite]. destruct (all_facets m); [|constructor]. apply Forall_map, Forall_forall.
      intros v V. unfold y. cbn [fst snd]. compare_nats.
      destruct Rcase_abs; [exists (-1)%Q; rewrite minus_one|exists 1%Q; rewrite Q2R_1]; cbn; auto.
    + eapply Rle_trans; [exact Far|]. right. under v V. nats. unfold y. compare_nats. rewrite add_sub_l. unfold Rabs.
      destruct (all_facets m), (Rcase_abs (x v)); lra.
Qed.
End Magic.
