(** Polynomials with rational coefficients, in Horner's form. *)
From Seqbound Require Import Library.
From Seqbound Require Export Rationals Meaning.Model.

(** [Node v p q] is p + x_v q. The operations keep the variables of p above v, those of q at least v, and q different
    from 0, so that equal polynomials have equal shapes. No proof needs that. *)
Inductive poly := Const (c : Q) | Node (v : nat) (p q : poly).

Fixpoint eval (x : point) (p : poly) : R :=
  match p with Const c => c | Node v p q => eval x p + x v * eval x q end.

Definition p0 := Const 0.
Definition p1 := Const 1.
Definition var (v : nat) := Node v p0 p1.
Definition pzero (p : poly) : bool := match p with Const c => qzero c | _ => false end.
Definition constant (p : poly) : option Q := match p with Const c => Some c | _ => None end.
Definition node v p q := if pzero q then p else Node v p q.

Fixpoint padd (p : poly) : poly -> poly :=
  match p with
  | Const c => fix go q := match q with Const d => Const (qadd c d) | Node w e f => Node w (go e) f end
  | Node v a b => fix go q :=
      match q with
      | Const _ => Node v (padd a q) b
      | Node w e f =>
          if (v =? w)%nat then node v (padd a e) (padd b f)
          else if (v <? w)%nat then Node v (padd a q) b else Node w (go e) f
      end
  end.

Fixpoint times (c : Q) (p : poly) : poly :=
  match p with Const d => if qzero d then p else Const (c * d) | Node v a b => Node v (times c a) (times c b) end.
Definition scale (c : Q) (p : poly) : poly := if qzero c then p0 else if qone c then p else times c p.

Fixpoint pmul (p : poly) : poly -> poly :=
  match p with
  | Const c => scale c
  | Node v a b => fix go q :=
      match q with
      | Const d => scale d p
      | Node w e f =>
          if (v =? w)%nat then Node v (pmul a e) (padd (pmul a f) (pmul b q))
          else if (v <? w)%nat then Node v (pmul a q) (pmul b q) else Node w (go e) (go f)
      end
  end.

Definition popp p := scale (inject_Z (-1)) p.
Definition psub p q := padd p (popp q).
Fixpoint ppow p n := match n with O => p1 | S n => pmul p (ppow p n) end.
Definition psum {A} (l : list A) (f : A -> poly) : poly := fold_right (fun a s => padd (f a) s) p0 l.
Definition peq p q := pzero (psub p q).

Declare Scope poly_scope.
Delimit Scope poly_scope with P.
Bind Scope poly_scope with poly.
Infix "+" := padd : poly_scope.
Infix "-" := psub : poly_scope.
Infix "*" := pmul : poly_scope.
Notation "- p" := (popp p) : poly_scope.
Notation "∑ i < n , e" := (psum (seq 0 n) (fun i => e%P)) : poly_scope.
Notation "∑ a ∈ l , e" := (psum l (fun a => e%P)) : poly_scope.

Fixpoint subst (s : nat -> poly) (p : poly) : poly :=
  match p with Const _ => p | Node v a b => padd (subst s a) (pmul (s v) (subst s b)) end.

(** Whether every variable that is mentioned is allowed. *)
Fixpoint scoped (allowed : nat -> bool) (p : poly) : bool :=
  match p with Const _ => true | Node v a b => allowed v && scoped allowed a && scoped allowed b end.

Fixpoint reduced (p : poly) : poly :=
  match p with Const c => Const (qred c) | Node v a b => Node v (reduced a) (reduced b) end.

Section Values.
Variable x : point.

Lemma eval_const c : eval x (Const c) = c. Proof. reflexivity. Qed.
Lemma eval_p0 : eval x p0 = 0. Proof. apply Q2R_0. Qed.
Lemma eval_p1 : eval x p1 = 1. Proof. apply Q2R_1. Qed.
Lemma eval_var v : eval x (var v) = x v. Proof. cbn. reals. lra. Qed.
Lemma pzero_ok p : pzero p = true -> eval x p = 0.
Proof. destruct p; [apply qzero_ok|easy]. Qed.
Lemma constant_ok p c : constant p = Some c -> eval x p = c.
Proof. destruct p; now intros [= <-]. Qed.
Lemma eval_node v p q : eval x (node v p q) = eval x p + x v * eval x q.
Proof. unfold node. destruct (pzero q) eqn:E; [|easy]. rewrite (pzero_ok _ E). lra. Qed.

Lemma eval_add p : forall q, eval x (padd p q) = eval x p + eval x q.
Proof.
  induction p as [c|v a IHa b IHb]; induction q as [d|w e IHe f _]; cbn [padd eval] in *.
  - apply qadd_ok.
  - rewrite IHe. lra.
  - rewrite IHa. cbn. lra.
  - destruct (Nat.eqb_spec v w) as [->|_]; [rewrite eval_node, IHa, IHb; lra|].
    destruct (v <? w)%nat; cbn [eval]; rewrite ?IHa, ?IHe; cbn [eval]; lra.
Qed.

Lemma eval_scale c p : eval x (scale c p) = c * eval x p.
Proof.
  unfold scale. destruct (qzero_spec c) as [->|_]; [rewrite eval_p0; lra|].
  destruct (qone c) eqn:E; [rewrite (qone_ok _ E); lra|].
  induction p as [d|v a IHa b IHb]; cbn [times eval]; [|rewrite IHa, IHb; lra].
  destruct (qzero_spec d) as [Z|_]; cbn [eval]; [rewrite Z|reals]; lra.
Qed.

Lemma eval_mul p : forall q, eval x (pmul p q) = eval x p * eval x q.
Proof.
  induction p as [c|v a IHa b IHb]; [apply eval_scale|]. induction q as [d|w e IHe f IHf]; cbn [pmul] in *.
  - rewrite eval_scale. cbn. lra.
  - destruct (Nat.eqb_spec v w) as [->|_]; [|destruct (v <? w)%nat]; cbn [eval];
      rewrite ?eval_add, ?IHa, ?IHb, ?IHe, ?IHf; cbn [eval]; lra.
Qed.

Lemma eval_opp p : eval x (popp p) = - eval x p.
Proof. unfold popp. rewrite eval_scale, Q2R_Z. lra. Qed.
Lemma eval_sub p q : eval x (psub p q) = eval x p - eval x q.
Proof. unfold psub. now rewrite eval_add, eval_opp. Qed.
Lemma eval_pow p n : eval x (ppow p n) = eval x p ^ n.
Proof. induction n; cbn [ppow pow]; [apply eval_p1|]. now rewrite eval_mul, IHn. Qed.
Lemma eval_sum {A} (l : list A) f : eval x (psum l f) = ∑ a ∈ l, eval x (f a).
Proof. induction l; [apply eval_p0|]. rewrite sum_cons, <- IHl. apply eval_add. Qed.
Lemma eval_subst s p : eval x (subst s p) = eval (fun v => eval x (s v)) p.
Proof. induction p; cbn [subst eval]; [easy|]. now rewrite eval_add, eval_mul, IHp1, IHp2. Qed.
Lemma eval_reduced p : eval x (reduced p) = eval x p.
Proof. induction p; cbn [reduced eval]; [apply qred_ok|congruence]. Qed.
Lemma peq_ok p q : peq p q = true -> eval x p = eval x q.
Proof. intros H%pzero_ok. rewrite eval_sub in H. lra. Qed.
End Values.

#[export] Hint Rewrite eval_const eval_p0 eval_p1 eval_var eval_add eval_sub eval_scale eval_mul eval_opp eval_pow
  @eval_sum eval_reduced : real.

Definition agree (allowed : nat -> bool) (x y : point) : Prop := forall v, allowed v = true -> x v = y v.
Definition below (n v : nat) : bool := (v <? n)%nat.

Lemma scoped_ok allowed x y p : scoped allowed p = true -> agree allowed x y -> eval x p = eval y p.
Proof. intros H A. induction p; cbn in *; [easy|]. tests. now rewrite IHp1, IHp2, A. Qed.

Lemma eval_ext x y p : (forall v, x v = y v) -> eval x p = eval y p.
Proof. intros H. f_equal. now extensionality v. Qed.

(** A rewriting of polynomials that changes no value at the point. *)
Definition harmless (x : point) (f : poly -> poly) : Prop := forall p, eval x (f p) = eval x p.

Definition lookup {A} (l : list (nat * A)) (v : nat) : option A :=
  option_map snd (find (fun e => fst e =? v)%nat l).

Lemma lookup_in {A} (l : list (nat * A)) v a : lookup l v = Some a -> In (v, a) l.
Proof. unfold lookup. destruct find as [[w b]|] eqn:E; [|easy]. intros [= <-]. apply find_some in E as [I E]. nats.
  now subst. Qed.

(** Replaces the variables that are listed by their images. *)
Definition replace (images : list (nat * poly)) (p : poly) : poly :=
  if empty images then p else subst (fun v => match lookup images v with Some q => q | None => var v end) p.

Definition satisfied (x : point) (images : list (nat * poly)) := Forall (fun e => x (fst e) = eval x (snd e)) images.

Lemma replace_harmless x images : satisfied x images -> harmless x (replace images).
Proof.
  intros H p. unfold replace. destruct empty; [easy|]. rewrite eval_subst. apply eval_ext; intros v.
  destruct lookup eqn:E; [|apply eval_var]. symmetry. exact (proj1 (Forall_forall _ _) H _ (lookup_in _ _ _ E)).
Qed.

(** Complex polynomials, by their real and imaginary parts. *)
Definition cpoly := (poly * poly)%type.
Definition ceval (x : point) (p : cpoly) : C := complex (eval x (fst p)) (eval x (snd p)).
Definition creal (p : poly) : cpoly := (p, p0).
Definition cconj (p : cpoly) : cpoly := (fst p, popp (snd p)).
Definition cadd (p q : cpoly) : cpoly := (fst p + fst q, snd p + snd q)%P.
Definition csub (p q : cpoly) : cpoly := (fst p - fst q, snd p - snd q)%P.
Definition cmul (p q : cpoly) : cpoly := (fst p * fst q - snd p * snd q, fst p * snd q + snd p * fst q)%P.
Definition csum {A} (l : list A) (f : A -> cpoly) : cpoly := fold_right (fun a s => cadd (f a) s) (creal p0) l.
Definition ceq (p q : cpoly) : bool := peq (fst p) (fst q) && peq (snd p) (snd q).
Definition cidentity (i j : nat) : cpoly := creal (if (i =? j)%nat then p1 else p0).

Section ComplexValues.
Variable x : point.
Local Ltac by_parts := unfold ceval, creal, cconj, cadd, csub, cmul; apply C_eq; cbn [fst snd]; parts; now reals.
Lemma ceval_real p : ceval x (creal p) = real (eval x p). Proof. by_parts. Qed.
Lemma ceval_conj p : ceval x (cconj p) = conj (ceval x p). Proof. by_parts. Qed.
Lemma ceval_add p q : ceval x (cadd p q) = (ceval x p + ceval x q)%C. Proof. by_parts. Qed.
Lemma ceval_sub p q : ceval x (csub p q) = (ceval x p - ceval x q)%C. Proof. by_parts. Qed.
Lemma ceval_mul p q : ceval x (cmul p q) = (ceval x p * ceval x q)%C. Proof. by_parts. Qed.
Lemma ceval_sum {A} (l : list A) f : ceval x (csum l f) = (∑ a ∈ l, ceval x (f a))%C.
Proof. induction l; [rewrite Csum_nil, <- (eval_p0 x); apply ceval_real|]. rewrite Csum_cons, <- IHl. apply ceval_add.
  Qed.
Lemma ceval_identity i j : ceval x (cidentity i j) = identity i j.
Proof. unfold cidentity, identity. rewrite ceval_real. destruct Nat.eqb; now reals. Qed.
Lemma ceq_ok p q : ceq p q = true -> ceval x p = ceval x q.
Proof. unfold ceq; intros; tests. apply C_eq; now apply peq_ok. Qed.
Lemma eval_fst p : eval x (fst p) = Re (ceval x p). Proof. reflexivity. Qed.
End ComplexValues.

#[export] Hint Rewrite ceval_real ceval_conj ceval_add ceval_sub ceval_mul @ceval_sum ceval_identity : real.
