(** The exact test that a symmetric matrix of integers is positive semidefinite. *)
From Seqbound Require Import Library.
From Seqbound Require Export Rationals.

(** Row i holds the entries from the diagonal on. Entries that are missing are 0. *)
Definition triangle := list (list Z).

Fixpoint dot (row : list Z) (x : list R) : R :=
  match row, x with a :: row, y :: x => IZR a * y + dot row x | _, _ => 0 end.

Fixpoint form (rows : triangle) (x : list R) {struct x} : R :=
  match x with
  | [] => 0
  | y :: x => y * (IZR (hd 0%Z (hd [] rows)) * y + 2 * dot (tl (hd [] rows)) x) + form (tl rows) x
  end.

Definition nonnegative (rows : triangle) : Prop := forall x, 0 <= form rows x.

Section Test.
Open Scope Z_scope.

(** row − a l. *)
Fixpoint less (row : list Z) (a : Z) (l : list Z) : list Z :=
  match l with [] => row | b :: l => hd 0 row - a * b :: less (tl row) a l end.

(** rows − l lᵀ. *)
Fixpoint less_square (rows : triangle) (l : list Z) : triangle :=
  match l with [] => rows | a :: m => (if a =? 0 then hd [] rows else less (hd [] rows) a l) :: less_square
    (tl rows) m end.

(** rows − diag |e|. *)
Fixpoint less_diagonal (rows : triangle) (e : list Z) : triangle :=
  match e with [] => rows | a :: e => less (hd [] rows) 1 [Z.abs a] :: less_diagonal (tl rows) e end.

Definition norm (l : list Z) : Z := fold_right (fun a s => Z.abs a + s) 0 l.

(** Cholesky's method in integers. What rounding leaves of a row is paid for by the diagonal, since
    2 e x y >= −|e| (x² + y²). That holds whatever the pivot and the column are. *)
Fixpoint rounded (n : nat) (rows : triangle) : bool :=
  match n, rows with
  | _, [] => true
  | S m, row :: rows =>
      let (d, r) := (hd 0 row, tl row) in
      let pivot := Z.sqrt d - Z.of_nat n in
      let pivot := if pivot <=? 0 then 0 else pivot in
      let column := map (fun a => a / pivot) r in
      let errors := less r pivot column in
      if norm errors <=? d - pivot * pivot then rounded m (less_diagonal (less_square rows column) errors) else false
  | O, _ => false
  end.

Definition multiply (c : Z) (rows : triangle) : triangle := map (map (Z.mul c)) rows.

(** Exact elimination, free of fractions (Bareiss). *)
Fixpoint eliminated (n : nat) (previous : Z) (rows : triangle) : bool :=
  match n, rows with
  | _, [] => true
  | S m, row :: rows =>
      let (d, r) := (hd 0 row, tl row) in
      if 0 <? d then
        let minors := less_square (multiply d rows) r in
        let next := map (map (fun a => a / previous)) minors in
        if (0 <? previous) && forallb2 (forallb2 Z.eqb) (multiply previous next) minors then eliminated m d next
          else false
      else if (d =? 0) && (norm r =? 0) then eliminated m previous rows else false
  | O, _ => false
  end.

Fixpoint stretch_row (row : list Z) (a : Z) (ds : list Z) : list Z :=
  match row with [] => [] | b :: row => a * hd 1 ds * b :: stretch_row row a (tl ds) end.

(** D rows D, for the diagonal matrix D of the [ds]. *)
Fixpoint stretch (rows : triangle) (ds : list Z) : triangle :=
  match rows with [] => [] | row :: rows => stretch_row row (hd 1 ds) ds :: stretch rows (tl ds) end.

(** Brings each diagonal entry to at least 4^bits, and all to about one size. *)
Definition rounded_at (rows : triangle) (bits : Z) : bool :=
  let sizes := map (fun row => Z.log2 (hd 0 row) / 2) rows in
  let top := fold_right Z.max bits sizes in
  let ds := map (fun size => 2 ^ (top - size)) sizes in
  forallb (Z.ltb 0) ds && rounded (length rows) (stretch rows ds).

Definition is_nonnegative (rows : triangle) : bool :=
  if rounded_at rows 30 then true else if rounded_at rows 62 then true else if rounded_at rows 126 then true
  else if rounded_at rows 510 then true else eliminated (length rows) 1 rows.
End Test.

Lemma dot_cons row y x : dot row (y :: x) = IZR (hd 0%Z row) * y + dot (tl row) x.
Proof. destruct row; cbn; lra. Qed.
Lemma dot_nil row : dot row [] = 0. Proof. now destruct row. Qed.
Lemma form_nil x : form [] x = 0. Proof. induction x; cbn; lra. Qed.

Ltac integers := rewrite ?minus_IZR, ?plus_IZR, ?mult_IZR, ?abs_IZR in *.

Lemma dot_less a l : forall row x, dot (less row a l) x = dot row x - IZR a * dot l x.
Proof.
  induction l; intros row [|y x]; rewrite ?dot_nil; try (cbn; lra). rewrite (dot_cons row). cbn. rewrite IHl. integers.
  lra.
Qed.

Lemma form_less_square l : forall rows x, form (less_square rows l) x = form rows x - dot l x * dot l x.
Proof.
  induction l; intros rows [|y x]; try (cbn; lra). cbn [less_square form hd tl]. rewrite IHl.
  destruct (Z.eqb_spec a 0) as [->|_]; cbn; rewrite ?dot_less; integers; lra.
Qed.

Lemma form_less_diagonal y e : forall rows x,
  form (less_diagonal rows e) x <= form rows x + 2 * y * dot e x + IZR (norm e) * (y * y).
Proof.
  induction e; intros rows x; [cbn; lra|].
  destruct x as [|z x]; cbn [less_diagonal form hd tl dot less norm fold_right]; fold (norm e).
  - specialize (IHe [] []). rewrite dot_nil in IHe. cbn in IHe. integers. pose proof (Rabs_pos (IZR a)). nra.
  - specialize (IHe (tl rows) x). integers. pose proof (Rle_0_sqr (y + z)). pose proof (Rle_0_sqr (y - z)).
    unfold Rsqr, Rabs in *. destruct Rcase_abs; nra.
Qed.

Lemma rounded_ok n : forall rows, rounded n rows = true -> nonnegative rows.
Proof.
  induction n; intros [|row rows] H x; rewrite ?form_nil; try lra; try easy. cbn [rounded] in H. revert H.
  set (pivot := if (_ <=? 0)%Z then _ else _). set (column := map _ _). intros H. passed H E.
  destruct x as [|y x]; cbn [form hd tl]; [lra|]. specialize (IHn _ H x). apply Z.leb_le, IZR_le in E. integers.
  pose proof (form_less_diagonal y (less (tl row) pivot column) (less_square rows column) x) as L.
  rewrite form_less_square, dot_less in L. pose proof (Rle_0_sqr (IZR pivot * y + dot column x)).
  apply (Rmult_le_compat_r (y * y)) in E; [|nra]. unfold Rsqr in *. lra.
Qed.

Lemma form_multiply c x : forall rows, form (multiply c rows) x = IZR c * form rows x.
Proof.
  assert (D : forall row x, dot (map (Z.mul c) row) x = IZR c * dot row x).
  { induction row; intros [|]; cbn; rewrite ?IHrow; integers; lra. }
  unfold multiply. induction x; intros [|[|d r] rows]; cbn; rewrite ?IHx, ?D, ?form_nil; integers; lra.
Qed.

Lemma forallb2_eq {A} (f : A -> A -> bool) : (forall a b, f a b = true -> a = b) -> forall l m, forallb2 f l m = true ->
  l = m.
Proof. intros F. induction l; intros [|] H; try easy. cbn in H; tests. f_equal; auto. Qed.

Lemma dot_zero r : norm r = 0%Z -> forall x, dot r x = 0.
Proof.
  assert (P : forall r, (0 <= norm r)%Z) by (unfold norm; induction r0; cbn; lia).
  induction r; intros H [|y x]; try easy. specialize (P r). unfold norm in *. cbn in *.
  rewrite IHr by lia. replace a with 0%Z by lia. lra.
Qed.

Lemma eliminated_ok n : forall previous rows, eliminated n previous rows = true -> nonnegative rows.
Proof.
  induction n; intros previous [|row rows] H x; rewrite ?form_nil; try lra; try easy. cbn [eliminated] in H.
  destruct x as [|y x]; cbn [form hd tl]; [lra|].
  destruct (Z.ltb_spec 0 (hd 0%Z row)) as [D|_]; passed H E; tests; specialize (IHn _ _ H x).
  - apply forallb2_eq in H1; [|apply forallb2_eq, Z.eqb_eq]. apply (f_equal (fun rows => form rows x)) in H1.
    rewrite form_less_square, !form_multiply in H1. apply Z.ltb_lt, IZR_lt in H0. apply IZR_lt in D.
    apply (Rmult_le_pos (IZR previous)) in IHn; [|lra]. apply (Rmult_le_reg_l _ _ _ D).
    pose proof (Rle_0_sqr (IZR (hd 0%Z row) * y + dot (tl row) x)). unfold Rsqr in *. lra.
  - apply Z.eqb_eq in H0, H1. rewrite H0, dot_zero by easy. lra.
Qed.

Fixpoint shrink (x : list R) (ds : list Z) : list R :=
  match x with [] => [] | y :: x => y / IZR (hd 1%Z ds) :: shrink x (tl ds) end.

Lemma stretch_ok x : forall rows ds, forallb (Z.ltb 0) ds = true -> form (stretch rows ds) (shrink x ds) = form rows x.
Proof.
  assert (P : forall ds, forallb (Z.ltb 0) ds = true -> IZR (hd 1%Z ds) <> 0 /\ forallb (Z.ltb 0) (tl ds) = true).
  { intros [|d ds] H; cbn [hd tl forallb] in *; tests; split; auto; try lra. apply Z.ltb_lt, IZR_lt in H. lra. }
  assert (D : forall a row x ds, forallb (Z.ltb 0) ds = true ->
    dot (stretch_row row a ds) (shrink x ds) = IZR a * dot row x).
  { induction row; intros [|] ds []%P; cbn; try lra. rewrite IHrow by easy. integers. now field. }
  induction x; intros [|[|d r] rows] ds []%P; rewrite ?form_nil; cbn; rewrite ?IHx, ?D by easy; integers; try easy;
    now field.
Qed.

Theorem is_nonnegative_ok rows : is_nonnegative rows = true -> nonnegative rows.
Proof.
  assert (A : forall bits, rounded_at rows bits = true -> nonnegative rows).
  { unfold rounded_at. intros bits H x. tests. rewrite <- (stretch_ok _ _ _ H). eapply rounded_ok, H0. }
  unfold is_nonnegative. repeat (destruct (rounded_at rows _) eqn:E; [intros _; exact (A _ E)|clear E]).
  apply eliminated_ok.
Qed.
