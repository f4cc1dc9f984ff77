(** Matrices of complex polynomials, their real coordinates, and the test that a constant one is semidefinite. *)
From Seqbound Require Import Library.
From Seqbound Require Export Poly Semidefinite Gram.

Record pmatrix := { side : nat; at_place : nat -> nat -> cpoly }.

Definition values (x : point) (M : pmatrix) : matrix := fun i j => ceval x (at_place M i j).
Definition holds_matrix (x : point) (M : pmatrix) : Prop := semidefinite (seq 0 (side M)) (values x M).
Definition all_places (n : nat) (f : nat -> nat -> bool) : bool := all_below n (fun i => all_below n (f i)).

Lemma all_places_at n f i j : all_places n f = true -> In i (seq 0 n) -> In j (seq 0 n) -> f i j = true.
Proof. intros H ? ?. exact (forallb_in _ _ _ (forallb_in _ _ _ H H0) H1). Qed.

Definition is_hermitian (M : pmatrix) : bool :=
  all_places (side M) (fun i j => ceq (at_place M j i) (cconj (at_place M i j))).

Lemma is_hermitian_ok x M i j : is_hermitian M = true -> In i (seq 0 (side M)) -> In j (seq 0 (side M)) ->
  values x M j i = conj (values x M i j).
Proof. intros H I J. unfold values. rewrite <- ceval_conj. apply ceq_ok, (all_places_at _ _ i j H I J). Qed.

(** A real coordinate of a complex vector: a row, and whether it is the imaginary part. *)
Definition slot := (nat * bool)%type.
Definition slots (rows : list nat) : list slot := list_prod rows [false; true].
Definition unit_of (imaginary : bool) : C := if imaginary then complex 0 1 else real 1.

(** Re (conj u g v), where u and v are 1 or i. *)
Definition between (u v : bool) (g : cpoly) : poly :=
  match u, v with true, false => snd g | false, true => popp (snd g) | _, _ => fst g end.

Lemma between_ok x u v g : eval x (between u v g) = Re (conj (unit_of u) * ceval x g * unit_of v).
Proof. destruct u, v; cbn [between unit_of]; reals; cbn; lra. Qed.

Fixpoint upper_rows {I} (f : I -> I -> Z) (l : list I) : triangle :=
  match l with [] => [] | s :: m => map (f s) l :: upper_rows f m end.

Lemma dot_map {I} (l : list I) f g : dot (map f l) (map g l) = ∑ s ∈ l, IZR (f s) * g s.
Proof. induction l; [easy|]. cbn. now rewrite IHl. Qed.

Lemma form_upper_rows {I} (f : I -> I -> Z) g l : (forall s t, f s t = f t s) ->
  form (upper_rows f l) (map g l) = ∑ s ∈ l, ∑ t ∈ l, g s * IZR (f s t) * g t.
Proof.
  intros S. induction l; [easy|]. cbn. rewrite IHl, dot_map, !sum_cons.
  rewrite (sum_ext l (fun s => sum (a :: l) _) (fun s => g a * IZR (f a s) * g s + ∑ t ∈ l, g s * IZR (f s t) * g t))
    by (intros; rewrite sum_cons, (S a); lra).
  rewrite sum_add. replace (∑ t ∈ l, g a * _ * _) with (g a * ∑ t ∈ l, IZR (f a t) * g t) by (under t T; lra). lra.
Qed.

(** A + iB is semidefinite if the real matrix of its slots is. That is multiplied by a common denominator. *)
Definition is_semidefinite (M : pmatrix) : bool :=
  let all := slots (seq 0 (side M)) in
  let part (s t : slot) := between (snd s) (snd t) (at_place M (fst s) (fst t)) in
  let number s t := match part s t with Const c => qred c | _ => 0%Q end in
  let common := fold_right (fun s n => fold_right (fun t n => Z.lcm (Zpos (Qden (number s t))) n) n all) 1%Z all in
  let whole s t := let c := number s t in (Qnum c * (common / Zpos (Qden c)))%Z in
  is_hermitian M && (0 <? common)%Z &&
  forallb (fun s => forallb (fun t => peq (Const (inject_Z (whole s t))) (scale (inject_Z common) (part s t))) all)
    all &&
  is_nonnegative (upper_rows (fun s t => whole s t + whole t s)%Z all).

Theorem is_semidefinite_ok x M : is_semidefinite M = true -> holds_matrix x M.
Proof.
  cbv beta delta [is_semidefinite].
  repeat match goal with |- (let a := ?b in @?c a) = true -> ?G => let a :=
    fresh a in set (a := b); change (c a = true -> G); cbv beta end.
  intros H; tests. split; [intros; now apply is_hermitian_ok|]. intros v.
  set (g := fun s : slot => if snd s then Im (v (fst s)) else Re (v (fst s))).
  pose proof (is_nonnegative_ok _ H0 (map g all)) as P. rewrite form_upper_rows in P by (intros; lia).
  apply Z.ltb_lt, IZR_lt in H2. set (F := ∑ s ∈ all, ∑ t ∈ all, g s * IZR (whole s t) * g t).
  assert (0 <= F + F).
  { eapply Rle_trans; [exact P|]. right. unfold F at 2.
    rewrite (sum_swap all all (fun s t => g s * IZR (whole s t) * g t)). unfold F. rewrite <- sum_add. under s S.
    rewrite <- sum_add. under t T. rewrite plus_IZR. lra. }
  apply (Rmult_le_reg_l _ _ _ H2). apply Rle_trans with F; [lra|]. right.
  transitivity (∑ s ∈ all, ∑ t ∈ all, g s * (IZR common * eval x (part s t)) * g t).
  { under s S. under t T. pose proof (peq_ok x _ _ (forallb_in _ _ _ (forallb_in _ _ _ H1 S) T)) as E. reals in E.
    now rewrite E. }
  unfold all, slots, slot in *. rewrite sum_prod, Re_sum. under i I. rewrite sum_swap, sum_prod, Re_sum. under j J.
  rewrite !sum_cons, !sum_nil. unfold part, g, values. cbn [fst snd between]. reals. cbn. ring.
Qed.

Lemma index_of_in k l : In k l -> (index_of k l < length l)%nat /\ nth (index_of k l) l [] = k.
Proof.
  induction l; [easy|]. intros I. cbn. destruct (key_dec k a); [split; [lia|easy]|].
  destruct IHl; [destruct I; congruence|]. split; [lia|easy].
Qed.

Lemma nth_index_of {A} (f : key -> A) k l d : In k l -> nth (index_of k l) (map f l) d = f k.
Proof. intros [L E]%index_of_in. now rewrite (nth_map_in f _ _ []), E. Qed.

Definition hermitian_of (c : key -> poly) (i j : nat) : cpoly :=
  if (i =? j)%nat then creal (c [i; i; O])
  else if (i <? j)%nat then (c [i; j; O], c [i; j; 1%nat]) else cconj (c [j; i; O], c [j; i; 1%nat]).

Definition coordinate (M : nat -> nat -> cpoly) (k : key) : poly :=
  let z := M (nth 0 k O) (nth 1 k O) in if (nth 2 k O =? 0)%nat then fst z else snd z.

(** The Hermitian matrix with these coordinates. Each is found from the start of its row, as the list may be long. *)
Definition listed_hermitian (n : nat) (l : list poly) : pmatrix :=
  let rows := map (fun i => skipn (i * (2 * n - i)) l) (seq 0 n) in
  let find i j part := nth (if i =? j then 0 else 2 * (j - i) - 1 + part)%nat (nth i rows []) p0 in
  {| side := n; at_place := hermitian_of (fun k => find (nth 0 k O) (nth 1 k O) (nth 2 k O)) |}.

Lemma in_coordinates n k : In k (coordinates n) <->
  exists i j, (j < n)%nat /\ ((i <= j)%nat /\ k = [i; j; O] \/ (i < j)%nat /\ k = [i; j; 1%nat]).
Proof.
  unfold coordinates. rewrite in_flat_map. split.
  - intros (i & I & [<-|(j & J & K)%in_flat_map]); nats; [exists i, i; intuition|]. exists i, j. split; [lia|].
    destruct K as [<-|[<-|[]]]; [left|right]; now split; [lia|].
  - intros (i & j & J & K). exists i. split; [in_range|]. destruct (Nat.eq_dec i j) as [->|]; [left; intuition; lia|].
    right. apply in_flat_map. exists j. split; [in_range|]. cbn. intuition.
Qed.

(** A Hermitian matrix is determined by its coordinates. *)
Lemma hermitian_of_coordinates x c (M : matrix) n i j : (i < n)%nat -> (j < n)%nat -> M j i = conj (M i j) ->
  (forall k, In k (coordinates n) -> k = [Nat.min i j; Nat.max i j; nth 2 k O] ->
     eval x (c k) = (if (nth 2 k O =? 0)%nat then Re else Im) (M (Nat.min i j) (Nat.max i j))) ->
  ceval x (hermitian_of c i j) = M i j.
Proof.
  intros I J H E. pose proof (f_equal Re H) as A. pose proof (f_equal Im H) as B. cbn in A, B.
  unfold hermitian_of. destruct (Nat.eqb_spec i j) as [<-|]; [|destruct (Nat.ltb_spec i j)];
    [rewrite Nat.min_id, Nat.max_id in E|rewrite Nat.min_l, Nat.max_r in E by lia|rewrite Nat.min_r, Nat.max_l in
      E by lia];
    apply C_eq; cbn [ceval creal cconj fst snd Re Im]; reals; rewrite ?E; cbn [nth Nat.eqb]; try lra; try easy;
      apply in_coordinates;
    [exists i, i|exists i, j|exists i, j|exists j, i|exists j, i]; intuition.
Qed.

Lemma hermitian_of_conj x c i j : ceval x (hermitian_of c j i) = conj (ceval x (hermitian_of c i j)).
Proof. unfold hermitian_of. compare_nats; subst; reals; cring. Qed.

(** The same matrix, with each entry computed once. *)
Definition tabulated (n : nat) (f : nat -> nat -> cpoly) : nat -> nat -> cpoly :=
  let rows := map (fun i => map (f i) (seq 0 n)) (seq 0 n) in
  fun i j => if (i <? n)%nat && (j <? n)%nat then nth j (nth i rows []) (creal p0) else f i j.

Lemma tabulated_ok n f : tabulated n f = f.
Proof. extensionality i; extensionality j. unfold tabulated. compare_nats; now rewrite ?nth_map_seq. Qed.
