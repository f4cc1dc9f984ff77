(** The type-II error, by contracting the referee with the target one system at a time. *)
From Seqbound Require Import Library.
From Seqbound Require Export Games Targets.

(** A matrix product operator whose bonds are pairs. *)
Record network := {
  widths : nat -> nat * nat; left_of_all : nat * nat -> cpoly; site_at : nat -> nat * nat -> nat * nat -> cmatrix;
    right_of_all : nat * nat -> cpoly }.

Definition bonds_of (n : network) (k : nat) : list (nat * nat) :=
  list_prod (seq 0 (fst (widths n k))) (seq 0 (snd (widths n k))).
Definition origin : point := fun _ => 0.

Definition network_operator (d N : nat) (n : network) : matrix :=
  closed d N (bonds_of n) (fun b => ceval origin (left_of_all n b)) (fun k l r => at_point origin (site_at n k l r))
    (fun b => ceval origin (right_of_all n b)).

(** The pure state with real amplitudes whose matrix for the level i has the entries [g i l r]. *)
Definition uniform (b : nat) (left : nat -> Q) (g : nat -> nat -> nat -> Q) (right : nat -> Q) : network :=
  let both f (l : nat * nat) := creal (Const (f (fst l) * f (snd l))) in {|
  widths := fun _ => (b, b); left_of_all := both left; right_of_all := both right;
  site_at := fun _ l r i j => creal (Const (g i (fst l) (fst r) * g j (snd l) (snd r))) |}.

Definition flag (b : bool) : Q := if b then 1%Q else 0%Q.

Definition network_of (d : nat) (s : many_body) : network :=
  let at_end l i := of_amplitude (nth i l (0%Q, 0%Q)) in
  let both l (b : nat * nat) := cmul (at_end l (fst b)) (cconj (at_end l (snd b))) in
  match s with
  | Ghz => uniform d (fun _ => 1%Q) (fun i l r => flag ((l =? r) && (r =? i))%nat) (fun _ => 1%Q)
  (* The bond counts the ones so far. *)
  | W => uniform 2 (fun l => flag (l =? 0)%nat) (fun i l r => flag (i + l =? r)%nat) (fun r => flag (r =? 1)%nat)
  (* The bond is the previous bit. *)
  | Cluster => uniform 2 (fun l => flag (l =? 0)%nat) (fun i l r => flag (r =? i)%nat * qpow (inject_Z (-1)) (i * l))%Q
    (fun _ => 1%Q)
  | Purified c => {|
      widths := fun k => (bond c k, bond c k); left_of_all := both (left_end c); right_of_all := both (right_end c);
      site_at := fun k l r i j => csum (cyclic (sites c) [] k) (fun A =>
        cmul (constant_matrix (nth i A []) (fst l) (fst r)) (cconj (constant_matrix (nth j A []) (snd l) (snd r)))) |}
  | Operator c => {|
      widths := fun k => (bond c k, 1%nat); left_of_all := fun b => at_end (left_end c) (fst b);
      right_of_all := fun b => at_end (right_end c) (fst b);
      site_at := fun k l r i j => constant_matrix (nth j (nth i (cyclic (sites c) [] k) []) []) (fst l) (fst r) |}
  end.

Definition chain_fits (d N : nat) (purified : bool) (c : chain) : bool :=
  let height site := length (hd [] (hd [] site) : rows) in
  negb (empty (sites c)) && forallb (fun site =>
    let width := length (hd [] (hd [] (hd [] site))) in
    (0 <? width) && (purified || (length site =? d)) &&
    forallb (fun group => (length group =? d) && forallb (fun m => (length m =? height site) &&
      forallb (fun row => length row =? width) m) group) site)%nat (sites c) &&
  all_below N (fun k => height (cyclic (sites c) [] k) =? bond c k)%nat && (bond c N =? length (right_end c))%nat.

Definition state_fits (d N : nat) (s : many_body) : bool :=
  match s with Ghz => true | W | Cluster => (d =? 2)%nat | Purified c => chain_fits d N true c
    | Operator c => chain_fits d N false c end.

Section Named.
Variables (d N : nat).

Lemma uniform_operator b (left : nat -> Q) (g : nat -> nat -> nat -> Q) (right : nat -> Q) (amp : list nat -> nat -> R)
  (psi : list nat -> R) : (0 < d)%nat ->
  (forall r, (r < b)%nat -> amp [] r = left r) ->
  (forall i ds r, (i < d)%nat -> Forall (fun j => j < d)%nat ds -> (r < b)%nat ->
    amp (i :: ds) r = ∑ l < b, amp ds l * g i l r) ->
  (forall ds, Forall (fun j => j < d)%nat ds -> psi ds = ∑ r < b, right r * amp ds r) ->
  network_operator d N (uniform b left g right) = fun I J => real (psi (digits d N I) * psi (digits d N J)).
Proof.
  intros D First Next Last.
  assert (Digits : forall k I, Forall (fun j => j < d)%nat (digits d k I))
    by (induction k; constructor; auto; apply Nat.mod_upper_bound; lia).
  extensionality I; extensionality J. unfold network_operator, closed. set (c := contracted _ _ _ _).
  assert (A : forall k I J r r', In r (seq 0 b) -> In r' (seq 0 b) ->
    c k (r, r') I J = real (amp (digits d k I) r * amp (digits d k J) r')).
  { clear I J. induction k; intros I J r r' R R'; unfold c; cbn [contracted digits]; fold c.
    - cbn [uniform left_of_all fst snd]. reals. now rewrite !First by in_range.
    - rewrite !Next by (auto; try apply Nat.mod_upper_bound; in_range). unfold bonds_of. cbn [uniform widths fst snd].
      rewrite Csum_prod, sum_mul_r, <- Csum_real. apply Csum_ext. intros l L. rewrite sum_mul_l, <- Csum_real.
      apply Csum_ext. intros l' L'.
      unfold tensor, at_point. fold c. rewrite IHk by easy. cbn [uniform site_at fst snd]. reals. cring. }
  rewrite !Last by easy. unfold bonds_of at 1. cbn [uniform widths fst snd]. rewrite Csum_prod, sum_mul_r, <- Csum_real.
  apply Csum_ext. intros r R.
  rewrite sum_mul_l, <- Csum_real. apply Csum_ext. intros r' R'. rewrite A by easy. cbn [uniform right_of_all fst snd].
  reals. cring.
Qed.

Lemma flag_ok b : Q2R (flag b) = if b then 1 else 0. Proof. destruct b; [apply Q2R_1|apply Q2R_0]. Qed.

Lemma network_of_ok s : (0 < d)%nat -> state_fits d N s = true ->
  network_operator d N (network_of d s) = operator_of d N s.
Proof.
  intros D Fits. destruct s; cbn [network_of operator_of state_fits] in *; nats.
  - apply (uniform_operator _ _ _ _ (fun ds r => if forallb (Nat.eqb r) ds then 1 else 0)
      (fun l => ∑ i < d, if forallb (Nat.eqb i) l then 1 else 0) D); intros.
    + now reals.
    + rewrite (sum_single _ r); intros; auto; rewrite flag_ok; cbn [forallb]; compare_nats; lra.
    + under r I. reals. lra.
  - apply (uniform_operator _ _ _ _ (fun ds r => if (list_sum ds =? r)%nat then 1 else 0)
      (fun l => if (list_sum l =? 1)%nat then 1 else 0) D); intros;
      cbn [seq]; rewrite ?sum_cons, ?sum_nil, !flag_ok;
        [change (list_sum []) with O|change (list_sum (i :: ds)) with (i + list_sum ds)%nat|]; compare_nats; lra.
  - apply (uniform_operator _ _ _ _ (fun ds r => if (r =? hd O ds)%nat then (-1) ^ neighbours ds else 0)
      (fun l => (-1) ^ neighbours l) D); intros.
    + now rewrite flag_ok.
    + assert (hd O ds < 2)%nat by (destruct H0; cbn; lia). rewrite (sum_single _ (hd O ds)); intros; auto; reals;
        rewrite flag_ok; cbn [hd neighbours]; rewrite ?pow_add; compare_nats; lra.
    + assert (hd O ds < 2)%nat by (destruct H; cbn; lia).
      rewrite (sum_single _ (hd O ds)); intros; auto; reals; compare_nats; lra.
  - unfold network_operator. cbn [left_of_all site_at right_of_all]. f_equal; extensionality a; [now reals| |now reals].
    extensionality l; extensionality r; extensionality i; extensionality j. unfold at_point. reals. cunder A I.
    now reals.
  - reflexivity.
Qed.
End Named.

Section Contraction.
Variables (d : nat) (start : list Q) (n : network) (Ep : nat -> ceffects).
Let T := length start.

(** For each state of the memory and each bond, all that has been measured in k rounds. *)
Fixpoint held (k : nat) : nat -> nat -> nat -> cpoly :=
  match k with
  | O => fun t l l' => cmul (creal (Const (entry start t))) (left_of_all n (l, l'))
  | S j =>
      let (before, E) := (held j, Ep j) in
      let for_bonds {A} (f : nat -> nat -> A) := memo (fst (widths n k)) (fun r => memo (snd (widths n k)) (f r)) in
      let moved := memo T (fun t => for_bonds (fun r r' => tabulated d (fun a b =>
        csum (bonds_of n j) (fun l => cmul (before t (fst l) (snd l)) (site_at n j l (r, r') a b))))) in
      memo T (fun u => for_bonds (fun r r' => csum (seq 0 T) (fun t => cpairing d (moved t r r') (E t u))))
  end.

Definition verdict_weights (N : nat) : cpoly * cpoly :=
  let final := held N in
  let weight u := csum (bonds_of n N) (fun r => cmul (right_of_all n r) (final u (fst r) (snd r))) in
  (weight O, weight 1%nat).

Variable E : nat -> effects.
Hypothesis Same : forall k, denotes (Ep k) (E k).

Lemma held_ok k : forall u r, ceval origin (held k u (fst r) (snd r)) =
  pairing (d ^ k) (contracted d (bonds_of n) (fun b => ceval origin (left_of_all n b))
    (fun k l r => at_point origin (site_at n k l r)) k r) (joint_effect d start E k u).
Proof.
  induction k; intros u [r r']; cbn [held Nat.pow contracted joint_effect fst snd].
  - unfold pairing. cbn [seq]. rewrite !Csum_cons, !Csum_nil. reals. cring.
  - rewrite !memo_ok, pairing_comm, pairing_sum. reals. apply Csum_ext. intros t I.
    rewrite !memo_ok, tabulated_ok, cpairing_ok, Same, (pairing_comm (_ * _)), pairing_sum.
    erewrite pairing_same; [rewrite (pairing_sum _ (bonds_of n k))|intros a b _ _; unfold at_point at 1;
      rewrite ceval_sum; apply Csum_ext; intros; apply ceval_mul].
    apply Csum_ext. intros l _. rewrite Nat.mul_comm. etransitivity; [|symmetry; apply pairing_tensor]. rewrite <- IHk.
    apply pairing_scale.
Qed.

Lemma verdict_weights_ok N : let weight u :=
  born (seq 0 (d ^ N)) (network_operator d N n) (joint_effect d start E N u) in
  eval origin (fst (fst (verdict_weights N))) = weight O /\ eval origin (fst (snd (verdict_weights N))) = weight 1%nat.
Proof.
  cbn [verdict_weights fst snd]. rewrite !eval_fst, !born_pairing. unfold network_operator, closed.
  rewrite !pairing_sum, !ceval_sum.
  split; f_equal; apply Csum_ext; intros; now rewrite ceval_mul, held_ok, pairing_scale.
Qed.
End Contraction.

Section Error.
Variables (r : referee) (decision : referee_step) (t : target) (N : nat).
Let d := dimension r.
Let T := length (memory_start r).

Definition deciding_table (f : ceffects -> ceffects) : nat -> ceffects :=
  let steps := memo (length (referee_steps r)) (fun i => f (effects_table r T (nth i (referee_steps r) []))) in
  let final := f (effects_table r 2 decision) in
  fun k => if (S k =? N)%nat then final else steps (cyclic (step_order r) O k).

Lemma deciding_table_ok f g k : (forall Ep E, denotes Ep E -> denotes (f Ep) (g E)) ->
  denotes (deciding_table f k) (g (deciding r decision N k)).
Proof. intros F. unfold deciding_table, deciding. rewrite memo_ok. destruct Nat.eqb; apply F, effects_table_ok. Qed.

Definition noisy_table (p : Q) (E : ceffects) : ceffects :=
  memo T (fun t => memo T (fun u => tabulated d (fun i j => cadd (cmul (creal (Const (qsub 1 p))) (E t u i j))
    (cmul (cmul (creal (Const (p / inject_Z (Z.of_nat d)))) (csum (seq 0 d) (fun k => E t u k k))) (cidentity i j))))).

Definition error_at (p : Q) : option Q :=
  match verdict_weights d (memory_start r) (network_of d (target_state t)) (deciding_table (noisy_table p)) N with
  | ((Const a, a'), (Const b, b')) => if pzero a' && pzero b' && negb (qzero (qadd a b)) &&
  qle 0 (a * b) then Some (b / qadd a b)%Q else None
  | _ => None
  end.

Definition type_ii : option Q :=
  let q := white_noise t in
  if (0 <? d)%nat && state_fits d N (target_state t) && qle 0 (noise t) && qle (noise t) 1 && qle 0 q && qle q 1 then
    do e <- error_at (noise t); if qzero q then Some e else do e' <- error_at 1; Some (qadd (qsub 1 q * e) (q * e'))
  else None.

Theorem type_ii_ok e : type_ii = Some e -> Q2R e = type_ii_error r decision t N.
Proof.
  unfold type_ii, type_ii_error. intros H. passed H Fits. tests. nats. fold d. rewrite <- (network_of_ok d N) by easy.
  set (weight := fun p verdict => born (seq 0 (d ^ N)) (network_operator d N (network_of d (target_state t)))
                                      (joint_effect d (memory_start r)
                                        (fun k => noisy d p (deciding r decision N k)) N verdict)).
  assert (At : forall p e, error_at p = Some e -> Q2R e = weight p 1%nat / (weight p O + weight p 1%nat)).
  { clear. unfold error_at. intros p e H.
    destruct (verdict_weights_ok d (memory_start r) (network_of d (target_state t)) (deciding_table (noisy_table p))
      (fun k => noisy d p (deciding r decision N k))) with (N := N) as [A B].
    - intros k. apply deciding_table_ok. intros Ep E Same x u v. unfold noisy_table, noisy.
      rewrite !memo_ok, tabulated_ok, <- (Same x).
      extensionality i; extensionality j. unfold at_point. reals. now rewrite <- INR_IZR_INZ.
    - unfold weight. rewrite <- A, <- B. destruct verdict_weights as [[[a|] a'] [[b|] b']]; try easy. passed H F.
      injection H as <-. cbn [fst snd]. now reals. }
  step H e1 E1. apply At in E1.
  destruct (qzero_spec (white_noise t)) as [->|_]; [|step H e2 E2; apply At in E2; rewrite Q2R_1 in E2];
    injection H as <-; reals; rewrite E1, ?E2; unfold weight; lra.
Qed.
End Error.
