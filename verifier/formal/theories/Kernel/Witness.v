(** The one way in which a polynomial is shown to be at least 0: divisor p = Σ squares + Σ multiples. *)
From Seqbound Require Import Library.
From Seqbound Require Export Squares.

Record gram := Gram { gram_scale : Q; gram_rows : triangle }.
Record block := Block { block_constraints : list nat; block_basis : nat; block_gram : nat }.
Record witness := Witness {
  divisor : option (list nat * list block); squares : list block; multiples : list (nat * poly) }.

(** What the blocks of a proof refer to. In version 1 of the format they may name no matrix constraint. *)
Record tables := Tables { bases : list (list vector); grams : list gram; with_matrices : bool }.

Definition gram_passes (g : gram) : bool :=
  qlt 0 (gram_scale g) && negb (empty (gram_rows g)) && is_nonnegative (gram_rows g).
Definition tables_pass (t : tables) : bool := forallb (fun b => negb (empty b)) (bases t) &&
  forallb gram_passes (grams t).

(** The set on which an inequality is to hold. *)
Record region := Region {
  width : nat;                     (* the number of variables that bases and factors may mention *)
  enumerated : listings;
  known : list derived;            (* the quantities whose definitions are among the constraints *)
  premises : constraints;
  strict : option (nat * poly) }.  (* the inequality that is strict, and its position *)

Record inside (x : point) (r : region) : Prop := {
  in_lists : listed x (enumerated r); in_known : Forall (defines x) (known r); in_premises : holds x (premises r);
  in_strict : forall i p, strict r = Some (i, p) -> 0 < eval x p }.

Definition map_region (f : poly -> poly) (r : region) : region :=
  Region (width r) (enumerated r) (map (map_derived f) (known r)) (map_constraints f (premises r))
         (do (i, p) <- strict r; Some (i, f p)).

Lemma inside_map x f r : harmless x f -> inside x r -> inside x (map_region f r).
Proof.
  intros F [L K P S]. split; cbn; [easy| |now apply (holds_map x x)|].
  - apply Forall_map. revert K. apply Forall_impl. intros d. unfold defines; cbn. now rewrite !F.
  - intros i p. destruct (strict r) as [[j q]|]; [|easy]. intros [= <- <-]. rewrite F. eauto.
Qed.

Section Kernel.
Variable t : tables.

(** The product of the inequalities that a block names, and its matrices from the last. *)
Fixpoint factors (c : constraints) (indices : list nat) : option (poly * list pmatrix) :=
  match indices with
  | [] => Some (p1, [])
  | i :: rest =>
      do (p, ms) <- factors c rest;
      match nth_error (ineqs c) i with
      | Some q => Some (pmul q p, ms)
      | None =>
          let past := (i - length (ineqs c))%nat in
          do M <- nth_error (mats c) (past / 2);
          if with_matrices t &&
          (0 <? side M)%nat then Some (p, ms ++ [if (past mod 2 =? 0)%nat then M else transposed M]) else None
      end
  end.

(** Whether a Kronecker product has the row. *)
Definition has_row (ms : list pmatrix) (row : nat) : bool := (fold_left (fun n M => n / side M) ms row =? 0)%nat.

Definition block_value (r : region) (b : block) : option poly :=
  do basis <- nth_error (bases t) (block_basis b);
  do g <- nth_error (grams t) (block_gram b);
  do (p, ms) <- factors (premises r) (block_constraints b);
  let fits row p := pzero p || has_row ms row && scoped (below (width r)) p in
  if (length basis =? length (gram_rows g))%nat &&
     forallb (forallb (fun e => fits (fst e) (fst (snd e)) && fits (fst e) (snd (snd e)))) basis
  then Some (scale (gram_scale g) p * square (gram_rows g) basis (kronecker ms))%P else None.

Fixpoint total_of {A} (f : A -> option poly) (l : list A) : option poly :=
  match l with [] => Some p0 | a :: l => do q <- total_of f l; do p <- f a; Some (padd p q) end.

Fixpoint strict_product (r : region) (indices : list nat) : option poly :=
  match indices with
  | [] => Some p1
  | i :: rest => do (j, p) <- strict r; do q <- strict_product r rest; if (i =? j)%nat then Some (pmul p q) else None
  end.

Definition divisor_value (r : region) (d : option (list nat * list block)) : option poly :=
  match d with
  | None => Some p1
  | Some (positive, blocks) => do p <- strict_product r positive; do q <- total_of (block_value r) blocks;
    Some (padd p q)
  end.

Definition multiple_value (r : region) (m : nat * poly) : option poly :=
  do h <- nth_error (eqs (premises r)) (fst m); if scoped (below (width r)) (snd m) then Some (pmul h (snd m))
    else None.

Definition identity_holds (r : region) (target : poly) (w : witness) : bool :=
  given d <- divisor_value r (divisor w);
  given s <- total_of (block_value r) (squares w);
  given m <- total_of (multiple_value r) (multiples w);
  peq (d * target) (s + m).

Fixpoint assignments (l : listings) : list (list (nat * poly)) :=
  match l with
  | [] => [[]]
  | (v, cs) :: l => let rest := assignments l in flat_map (fun c => map (cons (v, Const c)) rest) cs
  end.

(** Whether an assignment turns a constraint into a constant that violates it. *)
Definition excluded (r : region) (a : list (nat * poly)) : bool :=
  existsb (fun p => given c <- constant (replace a p); negb (qzero c)) (eqs (premises r)) ||
  existsb (fun p => given c <- constant (replace a p); qlt c 0) (ineqs (premises r)).

(** There is one witness for each assignment that is not excluded. *)
Definition witnessed (r : region) (target : poly) (ws : list witness) : bool :=
  forallb2 (fun a => identity_holds (map_region (replace a) r) (replace a target))
           (filter (fun a => negb (excluded r a)) (assignments (enumerated r))) ws.

(** An assignment with each derived quantity that it makes a rational constant, unless it leaves one undefined. *)
Fixpoint settle (ds : list derived) (a : list (nat * poly)) : option (list (nat * poly)) :=
  match ds with
  | [] => Some a
  | d :: ds =>
      match replace a (left_of d), replace a (right_of d) with
      | Const u, Const v =>
          let is c := settle ds ((variable d, Const c) :: a) in
          match op d with
          | OpRoot => if qlt u 0 then None else match qroot u with Some c => is c | None => settle ds a end
          | OpQuotient => if qzero v then None else is (u / v)%Q
          | OpMaximum => is (qmax u v)
          | OpMinimum => is (qmin u v)
          end
      | _, _ => settle ds a
      end
  end.

Definition evident (r : region) (target : poly) : bool :=
  forallb (fun a => match settle (known r) a with
                    | None => true
                    | Some a => (given c <- constant (replace a target); qle 0 c) || excluded r a
                    end) (assignments (enumerated r)).

Definition evidence := option (list witness).
Definition shown (r : region) (target : poly) (e : evidence) : bool :=
  match e with Some ws => witnessed r target ws | None => evident r target end.

Hypothesis tables_ok : tables_pass t = true.
Variable x : point.

Lemma factors_ok c : holds x c -> forall indices p ms, factors c indices = Some (p, ms) ->
  0 <= eval x p /\ Forall (fun M => holds_matrix x M /\ side M <> O) ms.
Proof.
  intros (I & _ & M). rewrite Forall_forall in I, M. induction indices as [|i rest IH]; cbn [factors]; intros p ms H.
  { injection H as <- <-. reals. split; [lra|easy]. }
  destruct (factors c rest) as [[q ns]|]; [|easy]. destruct (IH _ _ eq_refl) as [P F]. destruct nth_error eqn:E.
  - injection H as <- <-. reals. apply nth_error_In, I in E. split; [nra|easy].
  - step H G EG. passed H T. revert H. generalize ((i - length (ineqs c)) mod 2 =? 0)%nat. intros even [= <- <-].
    tests. nats. apply nth_error_In, M in EG. split; [easy|].
    apply Forall_app. split; [easy|]. constructor; [|easy]. destruct even; split; auto using transposed_holds; cbn; lia.
Qed.

Lemma block_nonneg r b p : inside x r -> block_value r b = Some p -> 0 <= eval x p.
Proof.
  unfold block_value. intros I H. step H basis B. step H g G. step H f F. destruct f as [q ms]. passed H T.
  injection H as <-.
  destruct (factors_ok _ (in_premises _ _ I) _ _ _ F) as [Q M]. apply andb_prop in tables_ok as [_ P].
  apply nth_error_In, (forallb_in _ _ _ P) in G. unfold gram_passes in G. tests. fractions. reals.
  apply Rmult_le_pos; [nra|]. apply square_nonneg; auto using is_nonnegative_ok, kronecker_outer.
Qed.

Lemma total_of_ok {A} (P : R -> Prop) (f : A -> option poly) : P 0 -> (forall a b, P a -> P b -> P (a + b)) ->
  (forall a p, f a = Some p -> P (eval x p)) -> forall l p, total_of f l = Some p -> P (eval x p).
Proof.
  intros Z Add F. induction l; cbn; intros p H; [|step H q Q; step H s S]; injection H as <-; reals; eauto.
Qed.

Lemma blocks_nonneg r l p : inside x r -> total_of (block_value r) l = Some p -> 0 <= eval x p.
Proof. intros I. apply (total_of_ok (Rle 0)); intros; try lra. eauto using block_nonneg. Qed.

Lemma divisor_positive r d p : inside x r -> divisor_value r d = Some p -> 0 < eval x p.
Proof.
  intros I H. destruct d as [[positive blocks]|]; cbn in H; [step H q Q; step H s S|]; injection H as <-; reals; [|lra].
  apply (blocks_nonneg _ _ _ I) in S. enough (0 < eval x q) by lra. revert q Q.
  induction positive; cbn; intros q H; [injection H as <-; reals; lra|].
  step H e E. destruct e as [j p]. step H u U. passed H T. injection H as <-. reals.
  apply Rmult_lt_0_compat; eauto using in_strict.
Qed.

Lemma identity_ok r target w : inside x r -> identity_holds r target w = true -> 0 <= eval x target.
Proof.
  unfold identity_holds. intros I H. step H d D. step H s S. step H m M. apply (peq_ok x) in H. reals in H.
  apply (divisor_positive _ _ _ I) in D. apply (blocks_nonneg _ _ _ I) in S.
  apply (total_of_ok (fun a => a = 0)) in M; intros; try nra.
  unfold multiple_value in H0. step H0 h E. passed H0 T. injection H0 as <-. reals.
  destruct (in_premises _ _ I) as (_ & Z & _). rewrite Forall_forall in Z. rewrite (Z _ (nth_error_In _ _ E)). lra.
Qed.

Lemma some_assignment l : listed x l -> exists a, In a (assignments l) /\ satisfied x a.
Proof.
  induction 1 as [|[v cs] l (c & I & E) _ (a & A & S)]; [exists []; split; now constructor|].
  exists ((v, Const c) :: a). split; [|now constructor]. apply in_flat_map. exists c. auto using in_map.
Qed.

Lemma not_excluded r a : inside x r -> satisfied x a -> excluded r a = false.
Proof.
  intros [_ _ (I & E & _) _] S%replace_harmless. rewrite Forall_forall in I, E.
  apply orb_false_intro; apply not_true_is_false; intros (p & P & H)%existsb_exists; step H c Hc;
    apply (constant_ok x) in Hc; rewrite S in Hc.
  - destruct (qzero_spec c); [easy|]. apply E in P. lra.
  - fractions. apply I in P. lra.
Qed.

Theorem witnessed_ok r target ws : inside x r -> witnessed r target ws = true -> 0 <= eval x target.
Proof.
  intros I H. destruct (some_assignment _ (in_lists _ _ I)) as (a & A & S).
  destruct (forallb2_in _ _ _ a H) as (w & _ & W). { apply filter_In. now rewrite not_excluded. }
  apply replace_harmless in S. rewrite <- S. eapply identity_ok; [|exact W]. now apply inside_map.
Qed.

Lemma settle_ok ds : Forall (defines x) ds -> forall a, satisfied x a -> exists b, settle ds a = Some b /\
  satisfied x b.
Proof.
  induction 1 as [|d ds D _ IH]; intros a S; cbn [settle]; [eauto|]. unfold defines in D.
  rewrite <- (replace_harmless _ _ S (left_of d)), <- (replace_harmless _ _ S (right_of d)) in D.
  destruct (replace a (left_of d)) as [u|w ? ?], (replace a (right_of d)) as [v|w' ? ?]; auto.
  destruct (op d); cbn in D.
  - destruct (qlt u 0) eqn:L; [fractions; lra|]. destruct (qroot u) eqn:E; auto. apply qroot_ok in E.
    apply IH. constructor; [cbn; lra|easy].
  - destruct (qzero_spec v); [easy|]. apply IH. constructor; [cbn [fst snd]; now reals|easy].
  - apply IH. constructor; [cbn [fst snd]; now reals|easy].
  - apply IH. constructor; [cbn [fst snd]; now reals|easy].
Qed.

Theorem shown_ok r target e : inside x r -> shown r target e = true -> 0 <= eval x target.
Proof.
  intros I H. destruct e; [eapply witnessed_ok; eauto|]. destruct (some_assignment _ (in_lists _ _ I)) as (a & A & S).
  apply (forallb_in _ _ _ H) in A. destruct (settle_ok _ (in_known _ _ I) _ S) as (b & B & T).
  rewrite B, not_excluded, orb_false_r in A by easy. step A c E. fractions.
  now rewrite <- (replace_harmless _ _ T), (constant_ok _ _ _ E).
Qed.
End Kernel.
