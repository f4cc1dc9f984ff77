(** Lists, finite sums and the ring of complex numbers. *)
From Seqbound Require Import Library.
From Seqbound Require Export Notions.

(** Splits each hypothesis that a conjunction of tests has passed. *)
Ltac tests := repeat match goal with H : _ && _ = true |- _ => apply andb_prop in H; destruct H end.

(** Turns each hypothesis on a comparison of natural numbers into a proposition. *)
Ltac nats := repeat match goal with
  | H : (_ <? _)%nat = true |- _ => apply Nat.ltb_lt in H
  | H : (_ <=? _)%nat = true |- _ => apply Nat.leb_le in H
  | H : (_ =? _)%nat = true |- _ => apply Nat.eqb_eq in H
  | H : In _ (seq _ _) |- _ => apply in_seq in H
  end.

(** Goes through the cases of each comparison of natural numbers in the goal. *)
Ltac compare_nats := repeat (match goal with
  | |- context [(?a <? ?b)%nat] => destruct (Nat.ltb_spec a b)
  | |- context [(?a <=? ?b)%nat] => destruct (Nat.leb_spec a b)
  | |- context [(?a =? ?b)%nat] => destruct (Nat.eqb_spec a b)
  end; try lia); cbn [andb orb negb].

Ltac in_range := nats; try apply in_seq; lia.

Notation "'do' x <- a ; b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 100, b at level 200, only parsing).
Notation "'given' x <- a ; b" := (match a with Some x => b | None => false end)
  (at level 200, x pattern, a at level 100, b at level 200, only parsing).

(** Follows the one branch of the outermost match in [H] that does not fail. *)
Tactic Notation "step" hyp(H) ident(x) ident(E) := match type of H with
  | match ?a with Some _ => _ | None => _ end = _ => destruct a as [x|] eqn:E; [|discriminate H] end.
Tactic Notation "passed" hyp(H) ident(E) := match type of H with (if ?a then _ else _) = _ => destruct a eqn:E;
  [|discriminate H] end.

Definition all_below (n : nat) (f : nat -> bool) : bool := forallb f (seq 0 n).
Definition empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

Fixpoint forallb2 {A B} (f : A -> B -> bool) (l : list A) (m : list B) : bool :=
  match l, m with [], [] => true | a :: l, b :: m => f a b && forallb2 f l m | _, _ => false end.

Fixpoint ascending (l : list nat) : bool :=
  match l with a :: (b :: _) as m => (a <? b)%nat && ascending m | _ => true end.

Lemma add_sub_l n m : (n + m - n = m)%nat. Proof. lia. Qed.

Lemma forallb_in {A} f (l : list A) a : forallb f l = true -> In a l -> f a = true.
Proof. rewrite forallb_forall; auto. Qed.

Lemma all_below_at n f i : all_below n f = true -> (i < n)%nat -> f i = true.
Proof. intros H ?. apply (forallb_in _ _ _ H). in_range. Qed.

Lemma forallb_nth {A} f (l : list A) d i : forallb f l = true -> f d = true -> f (nth i l d) = true.
Proof. intros. destruct (nth_in_or_default i l d) as [| ->]; eauto using forallb_in. Qed.

Lemma forallb2_in {A B} (f : A -> B -> bool) l : forall m a,
  forallb2 f l m = true -> In a l -> exists b, In b m /\ f a b = true.
Proof.
  induction l; intros [|b m] c H I; try easy. cbn in H; tests. destruct I as [<-|I]; [exists b; cbn; auto|].
  destruct (IHl _ _ H0 I) as (e & ? & ?). exists e; cbn; auto.
Qed.

Lemma nth_map_in {A B} (f : A -> B) l i a b : (i < length l)%nat -> nth i (map f l) b = f (nth i l a).
Proof. intros. rewrite (nth_indep _ b (f a)) by now rewrite map_length. apply map_nth. Qed.

Lemma nth_map_seq {B} (f : nat -> B) n i b : (i < n)%nat -> nth i (map f (seq 0 n)) b = f i.
Proof. intros. rewrite (nth_map_in _ _ _ O), seq_nth; auto. now rewrite seq_length. Qed.

Lemma cyclic_in {A} (l : list A) d k : empty l = false -> In (cyclic l d k) l.
Proof. intros. apply nth_In, Nat.mod_upper_bound. now destruct l. Qed.

Section Real.
Context {A B : Type}.
Implicit Types (l : list A) (f g : A -> R).

Lemma sum_nil f : sum [] f = 0. Proof. reflexivity. Qed.
Lemma sum_cons a l f : sum (a :: l) f = f a + sum l f. Proof. reflexivity. Qed.
Lemma sum_ext l f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
Proof. induction l; intros H; [easy|]. rewrite !sum_cons, H, IHl; cbn; auto. intros; apply H; cbn; auto. Qed.
Lemma sum_le l f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
Proof. induction l; intros H; [cbn; lra|]. apply Rplus_le_compat; [|apply IHl; intros]; apply H; cbn; auto. Qed.
Lemma sum_zero l f : (forall a, In a l -> f a = 0) -> sum l f = 0.
Proof. intros H. rewrite (sum_ext _ _ _ H). clear. induction l; [easy|]. rewrite sum_cons; lra. Qed.
Lemma sum_nonneg l f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
Proof. intros. rewrite <- (sum_zero l (fun _ => 0)) by easy. now apply sum_le. Qed.
Lemma sum_add l f g : ∑ a ∈ l, (f a + g a) = sum l f + sum l g.
Proof. induction l; rewrite ?sum_cons, ?sum_nil; lra. Qed.
Lemma sum_sub l f g : ∑ a ∈ l, (f a - g a) = sum l f - sum l g.
Proof. induction l; rewrite ?sum_cons, ?sum_nil; lra. Qed.
Lemma sum_mul_l c l f : c * sum l f = ∑ a ∈ l, c * f a.
Proof. induction l; rewrite ?sum_cons, ?sum_nil; lra. Qed.
Lemma sum_mul_r c l f : sum l f * c = ∑ a ∈ l, f a * c.
Proof. induction l; rewrite ?sum_cons, ?sum_nil; lra. Qed.
Lemma sum_app l m f : sum (l ++ m) f = sum l f + sum m f.
Proof. induction l; cbn [app]; rewrite ?sum_cons, ?sum_nil; lra. Qed.
Lemma sum_map (h : B -> A) m f : sum (map h m) f = ∑ b ∈ m, f (h b).
Proof. induction m; [easy|]. cbn [map]. now rewrite sum_cons, IHm. Qed.
Lemma sum_flat_map (h : B -> list A) m f : sum (flat_map h m) f = ∑ b ∈ m, sum (h b) f.
Proof. induction m; [easy|]. cbn [flat_map]. now rewrite sum_app, IHm. Qed.
Lemma sum_swap l (m : list B) (f : A -> B -> R) : ∑ a ∈ l, ∑ b ∈ m, f a b = ∑ b ∈ m, ∑ a ∈ l, f a b.
Proof. induction m; [now apply sum_zero|]. etransitivity; [apply sum_add|]. apply (f_equal (Rplus _)), IHm. Qed.
Lemma sum_term_le l f a : (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
Proof.
  intros H I. destruct (in_split _ _ I) as (u & v & ->). rewrite sum_app, sum_cons.
  assert (0 <= sum u f /\ 0 <= sum v f) by (split; apply sum_nonneg; auto with datatypes). lra.
Qed.
End Real.

Lemma sum_S n f : sum (seq 0 (S n)) f = sum (seq 0 n) f + f n.
Proof. rewrite seq_S, sum_app. cbn. lra. Qed.

Lemma sum_shift n f : sum (seq 0 (S n)) f = f O + ∑ i < n, f (S i).
Proof. cbn [seq]. now rewrite sum_cons, <- seq_shift, sum_map. Qed.

Lemma sum_single n k f : (k < n)%nat -> (forall i, (i < n)%nat -> i <> k -> f i = 0) -> sum (seq 0 n) f = f k.
Proof.
  induction n; intros L H; [lia|]. rewrite sum_S. destruct (Nat.eq_dec k n) as [->|].
  - rewrite sum_zero; [lra|]. intros; apply H; in_range.
  - rewrite IHn, (H n); auto; try lia. lra.
Qed.

Lemma sum_nth {A} (l : list A) d f : sum l f = ∑ i < length l, f (nth i l d).
Proof. induction l; [easy|]. cbn [length]. now rewrite sum_shift, sum_cons, IHl. Qed.

Lemma sum_prod {A B} (l : list A) (m : list B) f : sum (list_prod l m) f = ∑ a ∈ l, ∑ b ∈ m, f (a, b).
Proof. induction l; [easy|]. cbn [list_prod]. now rewrite sum_app, sum_map, IHl. Qed.

(** Goes under the outermost sum on both sides of an equation. *)
Tactic Notation "under" ident(i) ident(I) := rewrite ?sum_mul_l, ?sum_mul_r; apply sum_ext; intros i I.

Lemma C_eq a b : Re a = Re b -> Im a = Im b -> a = b.
Proof. destruct a, b; cbn; congruence. Qed.

Definition Copp (a : C) : C := complex (- Re a) (- Im a).
Definition Csub (a b : C) : C := Cadd a (Copp b).
Infix "-" := Csub : C_scope.

Ltac parts := cbn [Re Im Cadd Cmul Csub Copp conj real].
Ltac cring := apply C_eq; parts; ring.

Lemma Re_sum {A} (l : list A) f : Re (Csum l f) = ∑ a ∈ l, Re (f a).
Proof. induction l; [easy|]. now rewrite sum_cons, <- IHl. Qed.
Lemma Im_sum {A} (l : list A) f : Im (Csum l f) = ∑ a ∈ l, Im (f a).
Proof. induction l; [easy|]. now rewrite sum_cons, <- IHl. Qed.

Section Complex.
Context {A B : Type}.
Implicit Types (l : list A) (f g : A -> C).
Open Scope C_scope.

Lemma Csum_nil f : Csum [] f = real 0. Proof. reflexivity. Qed.
Lemma Csum_cons a l f : Csum (a :: l) f = f a + Csum l f. Proof. reflexivity. Qed.
Lemma Csum_ext l f g : (forall a, In a l -> f a = g a) -> Csum l f = Csum l g.
Proof. intros H. apply C_eq; rewrite ?Re_sum, ?Im_sum; apply sum_ext; intros; now rewrite H. Qed.
Lemma Csum_zero l f : (forall a, In a l -> f a = real 0) -> Csum l f = real 0.
Proof. intros H. apply C_eq; rewrite ?Re_sum, ?Im_sum; apply sum_zero; intros; now rewrite H. Qed.
Lemma Csum_add l f g : ∑ a ∈ l, (f a + g a) = Csum l f + Csum l g.
Proof. induction l; rewrite ?Csum_cons, ?Csum_nil, ?IHl; cring. Qed.
Lemma Csum_sub l f g : ∑ a ∈ l, (f a - g a) = Csum l f - Csum l g.
Proof. induction l; rewrite ?Csum_cons, ?Csum_nil, ?IHl; cring. Qed.
Lemma Csum_mul_l c l f : c * Csum l f = ∑ a ∈ l, c * f a.
Proof. induction l; rewrite ?Csum_cons, ?Csum_nil, <- ?IHl; cring. Qed.
Lemma Csum_mul_r c l f : Csum l f * c = ∑ a ∈ l, f a * c.
Proof. induction l; rewrite ?Csum_cons, ?Csum_nil, <- ?IHl; cring. Qed.
Lemma Csum_conj l f : conj (Csum l f) = ∑ a ∈ l, conj (f a).
Proof. induction l; rewrite ?Csum_cons, ?Csum_nil, <- ?IHl; cring. Qed.
Lemma Csum_real l (f : A -> R) : ∑ a ∈ l, real (f a) = real (sum l f).
Proof. induction l; rewrite ?Csum_cons, ?sum_cons, ?IHl; [easy|cring]. Qed.
Lemma Csum_app l m f : Csum (l ++ m) f = Csum l f + Csum m f.
Proof. induction l; cbn [app]; rewrite ?Csum_cons, ?Csum_nil, ?IHl; cring. Qed.
Lemma Csum_map (h : B -> A) m f : Csum (map h m) f = ∑ b ∈ m, f (h b).
Proof. induction m; [easy|]. cbn [map]. now rewrite Csum_cons, IHm. Qed.
Lemma Csum_flat_map (h : B -> list A) m f : Csum (flat_map h m) f = ∑ b ∈ m, Csum (h b) f.
Proof. induction m; [easy|]. cbn [flat_map]. now rewrite Csum_app, IHm. Qed.
Lemma Csum_swap l (m : list B) (f : A -> B -> C) : ∑ a ∈ l, ∑ b ∈ m, f a b = ∑ b ∈ m, ∑ a ∈ l, f a b.
Proof. induction m; [now apply Csum_zero|]. etransitivity; [apply Csum_add|]. apply (f_equal (Cadd _)), IHm. Qed.
End Complex.

Lemma Csum_S n f : Csum (seq 0 (S n)) f = (Csum (seq 0 n) f + f n)%C.
Proof. rewrite seq_S, Csum_app, Csum_cons, Csum_nil. cbn [plus]. cring. Qed.

Lemma Csum_single n k f :
  (k < n)%nat -> (forall i, (i < n)%nat -> i <> k -> f i = real 0) -> Csum (seq 0 n) f = f k.
Proof. intros L H. apply C_eq; rewrite ?Re_sum, ?Im_sum, (sum_single n k); auto; intros; now rewrite H. Qed.

Lemma Csum_prod {A B} (l : list A) (m : list B) f : Csum (list_prod l m) f = (∑ a ∈ l, ∑ b ∈ m, f (a, b))%C.
Proof. induction l; [easy|]. cbn [list_prod]. now rewrite Csum_app, Csum_map, IHl. Qed.

Tactic Notation "cunder" ident(i) ident(I) := rewrite ?Csum_conj, ?Csum_mul_l, ?Csum_mul_r; apply Csum_ext; intros i I.

Lemma Csum_mul {A B} (l : list A) (m : list B) f g : (Csum l f * Csum m g = ∑ a ∈ l, ∑ b ∈ m, f a * g b)%C.
Proof. rewrite Csum_mul_r. apply Csum_ext; intros. apply Csum_mul_l. Qed.

Arguments sum : simpl never.
Arguments Csum : simpl never.
Arguments Nat.ltb : simpl never.
