(** Exact arithmetic on closed intervals of fractions. Only [shortened] and roots round, and only outward. *)
From Seqbound Require Import Library.
From Seqbound Require Export Constraints.

Definition interval := (Q * Q)%type.
Definition inn (y : R) (a : interval) : Prop := Q2R (fst a) <= y <= Q2R (snd a).
Definition exactly (c : Q) : interval := (c, c).
Definition is_point (a : interval) : bool := qle (snd a) (fst a).
Definition has_zero (a : interval) : bool := qle (fst a) 0 && qle 0 (snd a).

Definition hull (a b : interval) : interval := (qmin (fst a) (fst b), qmax (snd a) (snd b)).
Definition iadd (a b : interval) : interval := (qadd (fst a) (fst b), qadd (snd a) (snd b)).
Definition iscale (c : Q) (a : interval) : interval :=
  if qle 0 c then (c * fst a, c * snd a)%Q else (c * snd a, c * fst a)%Q.
Definition imul (a b : interval) : interval :=
  if is_point a then iscale (fst a) b else hull (iscale (fst a) b) (iscale (snd a) b).

Definition ipow (a : interval) (n : nat) : interval :=
  match n with
  | O => exactly 1 | 1%nat => a
  | _ => let ends := hull (exactly (qpow (fst a) n)) (exactly (qpow (snd a) n)) in
  if has_zero a then hull ends (exactly 0) else ends
  end.

(** An interval for each variable. *)
Definition box := list interval.
Definition get (b : box) (v : nat) : interval := nth v b (exactly 0).
Definition encloses (b : box) (x : point) : Prop := forall v, inn (x v) (get b v).

(** [before] x_v^e p, term by term, with each power of a variable as one operation. *)
Fixpoint terms (b : box) (before : interval) (v e : nat) (p : poly) : interval :=
  match p with
  | Const c => if qzero c then exactly 0 else iscale c (imul before (ipow (get b v) e))
  | Node w p q => iadd (terms b before v e p)
                       (if (w =? v)%nat then terms b before v (S e) q
                         else terms b (imul before (ipow (get b v) e)) w 1 q)
  end.
Definition ieval (b : box) (p : poly) : interval := terms b (exactly 1) O O p.

(** The multiple of 2^−n next below a fraction. *)
Definition rounded_down (n : Z) (c : Q) : Q := let u := (2 ^ n)%Z in Qmake (Qnum c * u / Zpos (Qden c)) (Z.to_pos u).

(** A point whose denominator is at most 2^n stays. Anything else is rounded outward. *)
Definition shortened (precision : option Z) (a : interval) : interval :=
  let a := (qred (fst a), qred (snd a)) in
  match precision with
  | None => a
  | Some n => if is_point a && (Zpos (Qden (fst a)) <=? 2 ^ n)%Z then a
              else hull a (rounded_down n (fst a), - rounded_down n (- snd a))%Q
  end.

(** The root of a fraction, or else the multiples of 2^−n on either side of it. The caller checks them. *)
Definition root_ends (n : Z) (c : Q) : interval :=
  match qroot c with
  | Some r => exactly r
  | None => let u := (2 ^ n)%Z in let r := Z.sqrt (Qnum c * u * u / Zpos (Qden c)) in
  (Qmake r (Z.to_pos u), Qmake (r + 1) (Z.to_pos u))
  end.

(** An interval that holds the result, unless the operation is undefined somewhere on the arguments. *)
Definition ioperate (n : Z) (o : operation) (a b : interval) : option interval :=
  match o with
  | OpRoot => let (low, high) := (fst (root_ends n (fst a)), snd (root_ends n (snd a))) in
              if qle (low * low) (fst a) && qle (snd a) (high * high) && qle 0 high then Some (low, high) else None
  | OpQuotient => if has_zero b then None else Some (imul a (/ snd b, / fst b)%Q)
  | OpMaximum => Some (qmax (fst a) (fst b), qmax (snd a) (snd b))
  | OpMinimum => Some (qmin (fst a) (fst b), qmin (snd a) (snd b))
  end.

(** The lower ends of a matrix, with the widths of the rest of each row taken from the diagonal. *)
Definition lowered (b : box) (M : pmatrix) : pmatrix :=
  let part (f : cpoly -> poly) i j := ieval b (f (at_place M (Nat.min i j) (Nat.max i j))) in
  let width a := qsub (snd a) (fst a) in
  let spread i j := if (i =? j)%nat then 0%Q else qadd (width (part fst i j)) (width (part snd i j)) in
  {| side := side M; at_place := tabulated (side M) (fun i j =>
       if (i =? j)%nat then creal (Const (qsub (fst (part fst i i)) (qsum (seq 0 (side M)) (spread i))))
       else (Const (fst (part fst i j)), Const
         (if (i <? j)%nat then fst (part snd i j) else - fst (part snd i j))%Q)) |}.

(** Whether the constraints hold throughout the box. *)
Definition met_in (b : box) (c : constraints) : bool :=
  forallb (fun p => qle 0 (fst (ieval b p))) (ineqs c) &&
  forallb (fun p => let a := ieval b p in qzero (fst a) && qzero (snd a)) (eqs c) &&
  forallb (fun M => is_hermitian M && is_semidefinite (lowered b M)) (mats c).

Ltac ends := unfold inn, exactly in *; cbn [fst snd] in *; reals.

Lemma exactly_ok c : inn (Q2R c) (exactly c). Proof. ends. lra. Qed.
Lemma is_point_ok y a : is_point a = true -> inn y a -> y = fst a.
Proof. unfold is_point. intros. fractions. ends. lra. Qed.

Lemma hull_ok y (a b : interval) : (fst a <= y \/ fst b <= y) -> (y <= snd a \/ y <= snd b) -> inn y (hull a b).
Proof. intros. unfold hull. ends. unfold Rmin, Rmax. do 2 destruct Rle_dec; lra. Qed.
Lemma iadd_ok y z a b : inn y a -> inn z b -> inn (y + z) (iadd a b).
Proof. unfold iadd. ends. lra. Qed.
Lemma iscale_ok c z b : inn z b -> inn (Q2R c * z) (iscale c b).
Proof. unfold iscale. destruct (qle_spec 0 c) as [L|L]; reals in L; ends; nra. Qed.

Lemma imul_ok y z a b : inn y a -> inn z b -> inn (y * z) (imul a b).
Proof.
  intros A B. unfold imul. destruct is_point eqn:E; [rewrite (is_point_ok _ _ E A); now apply iscale_ok|].
  destruct (iscale_ok (fst a) _ _ B), (iscale_ok (snd a) _ _ B), A.
  assert (fst a * z <= y * z <= snd a * z \/ snd a * z <= y * z <= fst a * z)
    by (destruct (Rle_dec 0 z); [left|right]; nra).
  apply hull_ok; lra.
Qed.

(** A power is monotone on each side of 0. *)
Lemma pow_between a y b n : a <= y <= b -> 0 <= a \/ b <= 0 -> a ^ n <= y ^ n <= b ^ n \/ b ^ n <= y ^ n <= a ^ n.
Proof.
  intros L [S|S]; [left; split; apply pow_incr; lra|].
  assert ((- b) ^ n <= (- y) ^ n <= (- a) ^ n) by (split; apply pow_incr; lra).
  assert (E : (forall t, t ^ n = (- t) ^ n) \/ (forall t, t ^ n = - (- t) ^ n)).
  { clear. induction n as [|n [E|E]]; [now left|right|left]; intros; cbn; rewrite (E t); ring. }
  destruct E as [E|E]; rewrite (E a), (E y), (E b); lra.
Qed.

Lemma ipow_ok y a n : inn y a -> inn (y ^ n) (ipow a n).
Proof.
  intros A. destruct n as [|[|n]]; cbn [ipow]; [ends; lra|ends; lra|]. assert (Z : 0 ^ S (S n) = 0) by (cbn; lra).
  revert Z. generalize (S (S n)). intros e Z. destruct A as [A B].
  assert (Two : forall u v, inn (Q2R u ^ e) (hull (exactly (qpow u e)) (exactly (qpow v e))) /\
    inn (Q2R v ^ e) (hull (exactly (qpow u e)) (exactly (qpow v e)))).
  { intros. split; apply hull_ok; ends; lra. }
  destruct (Two (fst a) (snd a)) as [[] []]. unfold has_zero.
  destruct (qle_spec (fst a) 0) as [L|L], (qle_spec 0 (snd a)) as [U|U]; reals in L; reals in U; cbn [andb].
  2-4: destruct (pow_between (fst a) y (snd a) e); unfold inn; lra.
  destruct (Rle_dec 0 y); [destruct (pow_between 0 y (snd a) e)|destruct (pow_between (fst a) y 0 e)]; try lra;
    apply hull_ok; cbn [exactly fst snd]; rewrite Q2R_0; lra.
Qed.

Lemma ieval_ok b x p : encloses b x -> inn (eval x p) (ieval b p).
Proof.
  intros B. enough (T : forall before v e t, inn t before -> inn (eval x p * (t * x v ^ e)) (terms b before v e p)).
  { replace (eval x p) with (eval x p * (Q2R 1 * x O ^ 0)) by (reals; lra). apply T, exactly_ok. }
  induction p as [c|w p IHp q IHq]; intros before v e t T; cbn [terms eval].
  - destruct (qzero_spec c) as [->|_]; [ends; lra|]. auto using iscale_ok, imul_ok, ipow_ok.
  - rewrite Rmult_plus_distr_r. apply iadd_ok; [auto|]. destruct (Nat.eqb_spec w v) as [->|_].
    + replace (_ * _) with (eval x q * (t * x v ^ S e)) by (cbn; ring). auto.
    + replace (_ * _) with (eval x q * (t * x v ^ e * x w ^ 1)) by ring. auto using imul_ok, ipow_ok.
Qed.

Lemma shortened_ok n y a : inn y a -> inn y (shortened n a).
Proof.
  intros A. unfold shortened. assert (B : inn y (qred (fst a), qred (snd a))) by now ends.
  destruct n; [destruct andb|]; auto. apply hull_ok; left; apply B.
Qed.

Lemma ioperate_ok n o a b r y z : ioperate n o a b = Some r -> inn y a -> inn z b -> exists t, operates o y z t /\
  inn t r.
Proof.
  intros H A B. destruct o; cbn [ioperate operates] in *.
  - revert H. generalize (fst (root_ends n (fst a))) (snd (root_ends n (snd a))). intros low high H. passed H E.
    injection H as <-.
    tests. fractions. ends. assert (Y : 0 <= y) by nra. exists (sqrt y). pose proof (sqrt_pos y).
    pose proof (sqrt_sqrt y Y).
    repeat split; auto; apply Rsqr_incr_0_var; unfold Rsqr; lra.
  - destruct has_zero eqn:E; [easy|]. injection H as <-. exists (y / z). destruct B as [B B'].
    assert (S : 0 < fst b \/ snd b < 0).
    { unfold has_zero in E. rewrite <- Q2R_0. destruct (qle_spec (fst b) 0), (qle_spec 0 (snd b)); auto. easy. }
    split; [split; [lra|easy]|]. apply imul_ok; [easy|]. ends. destruct S; [split; apply Rinv_le_contravar; lra|].
    split; apply Ropp_le_cancel; rewrite <- !Rinv_opp; apply Rinv_le_contravar; lra.
  - injection H as <-. eexists. split; [easy|]. ends. unfold Rmax. repeat destruct Rle_dec; lra.
  - injection H as <-. eexists. split; [easy|]. ends. unfold Rmin. repeat destruct Rle_dec; lra.
Qed.

(** Gershgorin's theorem, for the difference of two matrices. *)
Lemma dominant n (M L : matrix) (w : nat -> nat -> R) v : (forall i j, w i j = w j i) ->
  (forall i, (i < n)%nat -> w i i = 0 /\ ∑ j < n, w i j <= Re (M i i - L i i)) ->
  (forall i j, (i < n)%nat -> (j < n)%nat -> i <> j ->
    Rabs (Re (M i j - L i j)) + Rabs (Im (M i j - L i j)) <= w i j) ->
  Re (sandwich (seq 0 n) L v) <= Re (sandwich (seq 0 n) M v).
Proof.
  intros Sym Diagonal Off. set (s := fun i => Re (v i * conj (v i))).
  assert (Swap : ∑ i < n, ∑ j < n, / 2 * w i j * (s i - s j) = 0).
  { erewrite sum_ext by (intros; erewrite sum_ext by (intros; apply Rmult_minus_distr_l); apply sum_sub).
    rewrite sum_sub, sum_swap. apply Rminus_diag_eq. under i I. under j J. now rewrite Sym. }
  rewrite <- (Rplus_0_r (Re (sandwich _ L v))), <- Swap. unfold sandwich. rewrite !Re_sum, <- sum_add. apply sum_le.
  intros i I. nats.
  destruct (Diagonal i) as [Z D]; [lia|]. apply (Rmult_le_compat_r (s i)) in D; [|apply norm_nonneg].
  rewrite sum_mul_r in D.
  set (d := Re (M i i - L i i) * s i) in *.
  assert (E : ∑ j < n, (if (i =? j)%nat then d else 0) = d)
    by (rewrite (sum_single n i); intros; now compare_nats || lia).
  rewrite <- E in D. apply (Rplus_le_reg_r (∑ j < n, (if (i =? j)%nat then d else 0))).
  eapply Rle_trans; [|apply Rplus_le_compat_l, D]. rewrite !Re_sum, <- !sum_add. apply sum_le. intros j J. nats.
  destruct (Nat.eqb_spec i j) as [<-|Ne]; [rewrite Z; unfold d, s; parts; lra|].
  specialize (Off i j ltac:(lia) ltac:(lia) Ne).
  assert (Bound : forall e t u, - u <= t <= u -> - (Rabs e * u) <= e * t)
    by (intros; unfold Rabs; destruct Rcase_abs; nra).
  assert (Squares : forall a b c d, - ((a * a + b * b + c * c + d * d) / 2) <= a * c + b * d <=
    (a * a + b * b + c * c + d * d) / 2).
  { intros a b c e. pose proof (Rle_0_sqr (a + c)). pose proof (Rle_0_sqr (a - c)). pose proof (Rle_0_sqr (b + e)).
    pose proof (Rle_0_sqr (b - e)). unfold Rsqr in *. lra. }
  pose proof (Bound (Re (M i j - L i j)) _ _ (Squares (Re (v i)) (Im (v i)) (Re (v j)) (Im (v j)))) as B.
  pose proof (Bound (Im (M i j - L i j)) _ _ (Squares (Re (v i)) (Im (v i)) (- Im (v j)) (Re (v j)))) as B'.
  apply (Rmult_le_compat_r (s i + s j)) in Off; [|apply Rplus_le_le_0_compat; apply norm_nonneg].
  revert B B' Off. unfold s. parts. lra.
Qed.

Lemma met_in_ok b x c : encloses b x -> met_in b c = true -> holds x c.
Proof.
  intros B [[I E]%andb_prop M]%andb_prop. split; [|split]; apply Forall_forall.
  - intros p P%(forallb_in _ _ _ I). destruct (ieval_ok _ _ p B). fractions. lra.
  - intros p [P P']%(forallb_in _ _ _ E)%andb_prop. destruct (ieval_ok _ _ p B). fractions. lra.
  - intros G [H [_ P]%(is_semidefinite_ok x)]%(forallb_in _ _ _ M)%andb_prop.
    split; [intros; now apply is_hermitian_ok|].
    intros v. eapply Rle_trans; [apply (P v)|].
    set (part := fun (f : cpoly -> poly) i j => ieval b (f (at_place G (Nat.min i j) (Nat.max i j)))).
    apply (dominant (side G) _ _ (fun i j => if (i =? j)%nat then 0 else
      snd (part fst i j) - fst (part fst i j) + (snd (part snd i j) - fst (part snd i j)))).
    + intros. unfold part. now rewrite Nat.eqb_sym, Nat.min_comm, Nat.max_comm.
    + intros i L. unfold values, lowered. cbn [at_place]. rewrite tabulated_ok, Nat.eqb_refl. split; [easy|]. reals.
      parts.
      rewrite Nat.min_id, Nat.max_id, <- eval_fst. destruct (ieval_ok _ _ (fst (at_place G i i)) B).
      erewrite (sum_ext _ (fun j => Q2R _)); [shelve|]. intros j _.
      instantiate (1 := fun j => if (i =? j)%nat then 0 else
        snd (part fst i j) - fst (part fst i j) + (snd (part snd i j) - fst (part snd i j))). cbn beta.
        destruct Nat.eqb; now reals.
      Unshelve. lra.
    + intros i j Li Lj Ne. pose proof (is_hermitian_ok x G j i H ltac:(in_range) ltac:(in_range)) as Conj.
      destruct (ieval_ok _ _ (fst (at_place G (Nat.min i j) (Nat.max i j))) B),
        (ieval_ok _ _ (snd (at_place G (Nat.min i j) (Nat.max i j))) B).
      unfold values, lowered, part in *. cbn [at_place]. rewrite tabulated_ok. compare_nats;
        [rewrite Nat.min_l, Nat.max_r in * by lia|rewrite Conj; rewrite Nat.min_r, Nat.max_l in * by lia];
        unfold ceval; parts; cbn [fst snd]; reals; unfold Rabs; repeat destruct Rcase_abs; lra.
Qed.

(** Gives these intervals to the variables from [first] on. *)
Fixpoint assign (b : box) (first : nat) (l : list interval) : box :=
  match first with O => l ++ skipn (length l) b | S first => hd (exactly 0) b :: assign (tl b) first l end.

Lemma get_assign l first : forall b v,
  get (assign b first l) v = if (first <=? v)%nat && (v <? first + length l)%nat then get l (v - first) else get b v.
Proof.
  unfold get. induction first; intros b v; cbn [assign].
  - rewrite Nat.sub_0_r. cbn [Nat.leb andb plus]. revert b v. induction l; intros b v; [easy|]. destruct v; [easy|].
    cbn [length app nth].
    change (S v <? S (length l))%nat with (v <? length l)%nat. destruct b as [|c b]; [|exact (IHl b v)].
    specialize (IHl [] v). rewrite skipn_nil in *. rewrite IHl. now destruct v.
  - destruct v; [now destruct b|]. cbn [nth]. rewrite IHfirst. destruct b; [destruct v|]; reflexivity.
Qed.

Lemma assign_ok b x y first l : encloses b x ->
  (forall v, (first <= v < first + length l)%nat -> inn (y v) (get l (v - first))) ->
  (forall v, ~ (first <= v < first + length l)%nat -> y v = x v) -> encloses (assign b first l) y.
Proof. intros B In Out v. rewrite get_assign. compare_nats; [apply In; lia|rewrite Out by lia; apply B..]. Qed.
