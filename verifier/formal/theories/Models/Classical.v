(** A classical automaton: a row of probabilities for each input and state. *)
From Seqbound Require Import Library.
From Seqbound Require Export Device.

Section Classical.
Variables (a : automata) (tick : bool).
Let d := states a.
Let B := outputs a.

(** The last entry of a row is 1 less the parameters. In a one-tick statement it stands for all of the output 1. *)
Definition is_rest (b τ : nat) : bool := (S b =? B)%nat && (S τ =? d)%nat.
Definition is_free (b τ : nat) : bool := if tick then (b =? 0)%nat else negb (is_rest b τ).

Definition entries (keep : nat -> nat -> bool) : list (nat * nat * (nat * nat)) :=
  filter (fun e => keep (fst (snd e)) (snd (snd e)))
    (list_prod (list_prod (seq 0 (inputs a)) (seq 0 d)) (list_prod (seq 0 B) (seq 0 d))).
Definition row_keys : list key := map (fun '(y, σ, (b, τ)) => [y; σ; b; τ]) (entries is_free).

Definition free_entry (keys : list key) (y σ b τ : nat) : poly := if is_free b τ then keyed O keys [y; σ; b; τ] else p0.
Definition row_entry (keys : list key) (y σ b τ : nat) : poly :=
  free_entry keys y σ b τ + if is_rest b τ then p1 - ∑ b < B, ∑ τ < d, free_entry keys y σ b τ else p0.

Definition classical : device :=
  let keys := row_keys in {|
  device_keys := keys;
  device_common := at_least_zero
    (map (fun '(y, σ, (b, τ)) => row_entry keys y σ b τ) (entries (fun b τ => is_free b τ || is_rest b τ)));
  block_keys := map (fun σ => [σ]) (seq 0 d); first_key := [O];
  emit := fun e s c => (∑ σ < d, s [σ] * clip (length keys) (row_entry keys (fst e) σ (snd e) (hd O c)))%P;
  mass := fun s => (∑ σ < d, s [σ])%P;
  block_facts := fun s => at_least_zero (map (fun σ => s [σ]) (seq 0 d)) |}.

Hypothesis fit : automata_fit a tick.

Lemma in_entries keep y σ b τ : In (y, σ, (b, τ)) (entries keep) <-> (y < inputs a /\ σ < d /\ b < B /\ τ < d)%nat /\
  keep b τ = true.
Proof. unfold entries. rewrite filter_In, !in_prod_iff, !in_seq. cbn. intuition lia. Qed.

Lemma classical_snoc P h y b τ : classical_state a P (h ++ [(y, b)]) τ = ∑ σ < d, classical_state a P h σ * P y σ b τ.
Proof. unfold classical_state. now rewrite fold_left_app. Qed.

Lemma classical_nonneg P : stochastic a P -> forall h σ, 0 <= classical_state a P h σ.
Proof.
  intros [N _] h. induction h as [|[y b] h IH] using rev_ind; intros σ; [cbn; destruct Nat.eqb; lra|].
  rewrite classical_snoc. apply sum_nonneg. intros. now apply Rmult_le_pos.
Qed.

Lemma classical_lawful chance : is_quantum a = false -> behaviour a chance -> lawful a chance.
Proof.
  unfold behaviour. intros -> (P & S & E). destruct fit as [[D _] _]. split; intros; rewrite E.
  - rewrite (sum_single _ O); auto. now intros [].
  - apply sum_nonneg. intros. now apply classical_nonneg.
  - erewrite sum_ext by (intros; rewrite E; erewrite sum_ext by (intros; apply classical_snoc); apply sum_swap).
    rewrite sum_swap. under σ I. rewrite <- (Rmult_1_r (classical_state a P h σ)) at 1.
    transitivity (classical_state a P h σ * ∑ b < B, ∑ τ < d, P y σ b τ); [under b J; under τ K; lra|].
    rewrite (proj2 S); [lra|easy|in_range].
Qed.

Lemma classical_realises x P chance : stochastic a P -> (forall h, chance h = ∑ σ < d, classical_state a P h σ) ->
  (forall y σ b τ, followed a tick (y, b) = true -> (σ < d)%nat -> (τ < d)%nat ->
    eval x (row_entry row_keys y σ b τ) = P y σ b τ) ->
  realises a tick classical x chance.
Proof.
  intros S Chance Entries. exists (fun h c => classical_state a P h (hd O c)). split.
  { intros c (σ & <- & _)%in_map_iff. cbn [classical first_key hd]. destruct key_dec as [[= ->]|]; [easy|].
    now destruct σ. }
  intros z s l X Stands.
  assert (V : forall σ, In σ (seq 0 d) -> eval z (s [σ]) = mean l (fun h => classical_state a P h σ)).
  { intros σ I. now apply (Stands [σ]), (in_map (fun σ => [σ])). }
  cbn [classical mass block_facts emit device_keys] in *. split; [|split].
  - rewrite (mean_ext _ _ _ Chance), mean_sum. reals. now apply sum_ext.
  - intros W. apply holds_ineqs, Forall_map, Forall_forall. intros σ I. rewrite V by easy. apply sum_nonneg. intros e E.
    apply Rmult_le_pos; [revert e E; now apply Forall_forall|now apply classical_nonneg].
  - intros [y b] c F (τ & <- & T)%in_map_iff. cbn [hd fst snd].
    rewrite (mean_ext _ _ _ (fun h => classical_snoc P h y b τ)), mean_sum. reals. under σ I.
    rewrite eval_mul, eval_clip, X, Entries, V, Rmult_comm, <- mean_scale by (easy || in_range). apply mean_ext. intros.
    lra.
Qed.

Lemma sum_rest t : ∑ b < B, ∑ τ < d, (if is_rest b τ then t else 0) = t.
Proof.
  destruct fit as [[D O] _]. fold d B in D, O. unfold is_rest.
  rewrite (sum_single _ (B - 1)), (sum_single _ (d - 1)); try lia.
  all: intros; try (apply sum_zero; intros); now compare_nats.
Qed.

Lemma row_entry_at x y σ b τ : let free b τ := eval x (free_entry row_keys y σ b τ) in
  eval x (row_entry row_keys y σ b τ) = free b τ + if is_rest b τ then 1 - ∑ b < B, ∑ τ < d, free b τ else 0.
Proof. cbn zeta. unfold row_entry. reals. destruct is_rest; reals; [|easy]. do 2 f_equal. under c I. now reals. Qed.

Theorem classical_covers : is_quantum a = false -> covers_all a tick classical.
Proof.
  unfold covers_all, behaviour. intros ->. cbn [classical device_common device_keys]. destruct fit as [[D O] Tick].
  fold d B in D, O, Tick |- *.
  assert (Range : forall y b, followed a tick (y, b) = true -> (y < inputs a /\ b < B)%nat /\
    (tick = true -> b = 0%nat)).
  { unfold followed. cbn. intros. tests. nats. destruct tick; [specialize (Tick eq_refl)|]; intuition (easy || lia). }
  split.
  - intros x H%holds_ineqs. rewrite Forall_map, Forall_forall in H.
    set (P := fun y σ b τ => Rabs (eval x (row_entry row_keys y σ b τ))).
    assert (E : forall y σ b τ, (y < inputs a /\ σ < d /\ b < B /\ τ < d)%nat ->
      P y σ b τ = eval x (row_entry row_keys y σ b τ)).
    { intros y σ b τ L. apply Rabs_pos_eq.
      destruct (is_free b τ || is_rest b τ) eqn:K; [now apply (H (y, σ, (b, τ))), in_entries|].
      apply orb_false_elim in K as [F K]. unfold row_entry. rewrite K. unfold free_entry. rewrite F. reals. lra. }
    assert (S : stochastic a P).
    { split; [intros; apply Rabs_pos|]. intros y σ Y I. fold d B.
      erewrite sum_ext by (intros b J; erewrite sum_ext by (intros τ K; rewrite E by in_range; apply row_entry_at);
        apply sum_add).
      rewrite sum_add, sum_rest. lra. }
    eexists. split; [exists P; split; [easy|reflexivity]|]. apply (classical_realises _ P); auto.
    intros y σ b τ []%Range ? ?. symmetry. apply E. lia.
  - intros chance (P & S & Chance). exists (fun k => P (nth 0 k 0%nat) (nth 1 k 0%nat) (nth 2 k 0%nat) (nth 3 k 0%nat)).
    cbn zeta. set (x := point_of _ _).
    assert (Free : forall y σ b τ, (y < inputs a /\ σ < d /\ b < B /\ τ < d)%nat ->
      eval x (free_entry row_keys y σ b τ) = if is_free b τ then P y σ b τ else 0).
    { intros. unfold free_entry, x. destruct (is_free b τ) eqn:F; [|now reals]. rewrite eval_keyed; [easy|].
      apply in_map_iff.
      exists (y, σ, (b, τ)). split; [easy|]. now apply in_entries. }
    assert (Rest : forall y σ, (y < inputs a /\ σ < d)%nat ->
      1 - ∑ b < B, ∑ τ < d, eval x (free_entry row_keys y σ b τ) =
                                                          ∑ b < B, ∑ τ < d, (if is_free b τ then 0 else P y σ b τ)).
    { intros y σ [Y I]. rewrite <- (proj2 S y σ Y I), <- sum_sub. under b J. rewrite <- sum_sub. under τ K.
      rewrite Free by in_range. destruct is_free; lra. }
    split.
    + apply holds_ineqs, Forall_map, Forall_forall. intros [[y σ] [b τ]] [L _]%in_entries.
      rewrite row_entry_at, Free, Rest by lia.
      apply Rplus_le_le_0_compat; [|destruct is_rest; [do 2 (apply sum_nonneg; intros)|lra]]; destruct is_free;
        (lra || apply S).
    + apply (classical_realises _ P); auto. intros y σ b τ [[] Z]%Range ? ?. rewrite row_entry_at, Free, Rest by lia.
      pose proof sum_rest as Sum. unfold is_free. destruct tick.
      * rewrite Z by easy. unfold is_rest. rewrite Tick by easy. cbn. lra.
      * destruct (is_rest b τ) eqn:K; cbn [negb]; [|lra]. rewrite Rplus_0_l, <- (Sum (P y σ b τ)). under c I. under u J.
        destruct (is_rest c u) eqn:K'; [|easy]. unfold is_rest in *. tests. nats. cbn. f_equal; lia.
Qed.
End Classical.
