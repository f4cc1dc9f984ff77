(** A block Σ Q_ab Re (z_a† G z_b), and why it is at least 0. *)
From Seqbound Require Import Library.
From Seqbound Require Export Constraints.

(** A vector lists its rows that are not 0. *)
Definition vector := list (nat * cpoly).

Fixpoint combination (row : list Z) (zs : list poly) : poly :=
  match row, zs with
  | a :: row, z :: zs => if (a =? 0)%Z ||
    pzero z then combination row zs else padd (scale (inject_Z a) z) (combination row zs)
  | _, _ => p0
  end.

(** For each a, Q_aa z_a + 2 Σ Q_ab z_b over b > a. *)
Fixpoint brackets (rows : triangle) (zs : list poly) : list poly :=
  match zs with
  | [] => []
  | z :: zs => (scale (inject_Z (hd 0%Z (hd [] rows))) z + scale (inject_Z 2) (combination (tl (hd [] rows)) zs))%P
               :: brackets (tl rows) zs
  end.

Fixpoint inner (ys zs : list poly) : poly :=
  match ys, zs with y :: ys, z :: zs => padd (pmul y z) (inner ys zs) | _, _ => p0 end.

Definition component (s : slot) (z : vector) : poly :=
  ∑ e ∈ z, (if (fst e =? fst s)%nat then if snd s then snd (snd e) else fst (snd e) else p0).

(** The sum goes over pairs of slots: Σ_st Re (conj s G t) Σ_a z_a[s] bracket_a[t]. *)
Definition square (rows : triangle) (basis : list vector) (G : nat -> nat -> cpoly) : poly :=
  let columns := map (fun s => (s, map (component s) basis)) (slots (nodup Nat.eq_dec (map fst (concat basis)))) in
  let columns := filter (fun column => negb (forallb pzero (snd column))) columns in
  ∑ t ∈ columns, (let bs := brackets rows (snd t) in
    ∑ s ∈ columns, between (snd (fst s)) (snd (fst t)) (G (fst (fst s)) (fst (fst t))) * inner (snd s) bs).

Fixpoint bilinear {I} (rows : triangle) (l : list I) (f g : I -> R) : R :=
  match l with
  | [] => 0
  | a :: l => f a * (IZR (hd 0%Z (hd [] rows)) * g a + 2 * dot (tl (hd [] rows)) (map g l)) + bilinear (tl rows) l f g
  end.

Lemma combination_ok x row : forall zs, eval x (combination row zs) = dot row (map (eval x) zs).
Proof.
  induction row; intros [|z zs]; cbn [combination map dot]; try apply eval_p0.
  destruct (Z.eqb_spec a 0) as [->|_]; [|destruct (pzero z) eqn:E; [rewrite (pzero_ok x _ E)|]]; cbn [orb]; reals;
    rewrite IHrow; lra.
Qed.

Lemma inner_brackets {I} x (f g : I -> poly) l : forall rows,
  eval x (inner (map f l) (brackets rows (map g l))) = bilinear rows l (fun a => eval x (f a)) (fun a => eval x (g a)).
Proof. induction l; intros; cbn [map brackets inner bilinear]; reals; [easy|]. now rewrite IHl, combination_ok, map_map.
  Qed.

Lemma bilinear_form {I} (f : I -> R) l : forall rows, bilinear rows l f f = form rows (map f l).
Proof. induction l; intros; cbn; now rewrite ?IHl. Qed.

Lemma bilinear_sums {I S} (m : list S) h (f : S -> I -> R) l : forall rows,
  bilinear rows l (fun a => ∑ s ∈ m, h s * f s a) (fun a => ∑ s ∈ m, h s * f s a) =
  ∑ t ∈ m, ∑ s ∈ m, h s * h t * bilinear rows l (f s) (f t).
Proof.
  assert (D : forall l row, dot row (map (fun a => ∑ s ∈ m, h s * f s a) l) = ∑ s ∈ m, h s * dot row (map (f s) l)).
  { clear. induction l; intros [|c row]; cbn; try (symmetry; apply sum_zero; intros; lra).
    rewrite IHl, sum_mul_l, <- sum_add. under s H. lra. }
  induction l; intros; cbn [bilinear]; [symmetry; do 2 (apply sum_zero; intros); lra|].
  rewrite IHl, D, !sum_mul_l, <- sum_add, sum_mul_l, <- sum_add. apply sum_ext; intros t _.
  rewrite sum_mul_r, <- sum_add. under s H. lra.
Qed.

Theorem square_nonneg x rows basis G :
  nonnegative rows -> is_outer (fun i j => ceval x (G i j)) -> 0 <= eval x (square rows basis G).
Proof.
  intros P [vs E]. unfold square. set (columns := filter _ _).
  assert (Column : forall c, In c columns -> snd c = map (component (fst c)) basis).
  { now intros c [(s & <- & _)%in_map_iff _]%filter_In. }
  set (f := fun (c : slot * list poly) z => eval x (component (fst c) z)).
  set (w := fun (v : nat -> C) (c : slot * list poly) => (conj (unit_of (snd (fst c))) * v (fst (fst c)))%C).
  set (Q := fun h => ∑ t ∈ columns, ∑ s ∈ columns, h s * h t * bilinear rows basis (f s) (f t)).
  assert (forall h, 0 <= Q h) by (intros; unfold Q; rewrite <- bilinear_sums, bilinear_form; apply P).
  apply Rle_trans with (∑ v ∈ vs, (Q (fun c => Re (w v c)) + Q (fun c => Im (w v c)))).
  { apply sum_nonneg; intros. now apply Rplus_le_le_0_compat. }
  right. unfold Q. erewrite sum_ext by (intros; rewrite <- sum_add; apply sum_ext; intros; symmetry; apply sum_add).
  rewrite sum_swap, eval_sum. under t T. rewrite sum_swap, eval_sum. under s S.
  rewrite eval_mul, between_ok, E, (Column _ T), (Column _ S), inner_brackets. fold (f s) (f t). unfold outer.
  rewrite Csum_mul_l, Csum_mul_r, Re_sum. under v V. unfold w. parts. ring.
Qed.

(** Entry (row, column) of a Kronecker product, whose factors are listed from the last, which runs fastest. *)
Fixpoint kronecker (factors : list pmatrix) (row column : nat) : cpoly :=
  match factors with
  | [] => creal p1
  | M :: rest => cmul (at_place M (row mod side M) (column mod side M))
    (kronecker rest (row / side M) (column / side M))
  end.

Definition transposed (M : pmatrix) := {| side := side M; at_place := fun i j => at_place M j i |}.

Lemma transposed_holds x M : holds_matrix x M -> holds_matrix x (transposed M).
Proof.
  intros [vs E]%cholesky. apply (semidefinite_ext _ (fun i j => outer vs j i)).
  - apply outer_semidefinite, (outer_transpose (outer vs)). now exists vs.
  - cbn. intros. symmetry. apply E; in_range.
Qed.

Lemma kronecker_outer x factors : Forall (fun M => holds_matrix x M /\ side M <> O) factors ->
  is_outer (fun i j => ceval x (kronecker factors i j)).
Proof.
  induction 1 as [|M rest [H S] _ IH]; cbn [kronecker].
  - apply (is_outer_ext _ _ (outer_real 1 Rle_0_1)). intros. now reals.
  - eapply is_outer_ext; [|intros; symmetry; apply ceval_mul]. apply outer_mul.
    + apply (semidefinite_outer _ _ (fun i => i mod side M) H). intros. now apply Nat.mod_upper_bound.
    + apply (outer_reindex (fun i => i / side M)%nat _ IH).
Qed.
