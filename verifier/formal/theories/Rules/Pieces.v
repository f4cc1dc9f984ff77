(** Value functions on pieces of the state space. With one piece a round this is the Bellman chain. *)
From Seqbound Require Import Library.
From Seqbound Require Export Round.

Inductive tree :=
| Cut (cut : poly) (below above : tree) | Each (v : nat) (trees : list tree) | Branch (v : nat) (first second : tree)
| Empty (e : evidence) | Step (successor : nat) (es : list evidence) | Finished.

Record piece :=
  Piece { piece_fixed : list (nat * poly); piece_guards : list poly; piece_value : poly; piece_tree : tree }.

(** The part of a region in which some cuts are at least 0. *)
Definition narrowed (r : region) (l : listings) (more : list poly) : region :=
  Region (width r) l (known r) (premises r & at_least_zero more) (strict r).

Section Trees.
Variables (t : tables) (allowed : nat -> bool).

(** For each piece of the next layer, what must be at least 0 to move to it. *)
Variable entries : list (list poly).

(** [f] makes the replacements that hold throughout the region, where they have been made already. *)
Fixpoint covers (tr : tree) (r : region) (f : poly -> poly) : bool :=
  match tr with
  | Cut cut below above =>
      scoped allowed cut && covers below (narrowed r (enumerated r) [popp (f cut)]) f &&
      covers above (narrowed r (enumerated r) [f cut]) f
  | Each v trees =>
      given cs <- lookup (enumerated r) v;
      (fix each trees cs :=
         match trees, cs with
         | [], [] => true
         | tr :: trees, c :: cs =>
             let g := replace [(v, Const c)] in
             covers tr (narrowed (map_region g r) (without v (enumerated r)) []) (fun p => g (f p)) && each trees cs
         | _, _ => false
         end) trees cs
  | Branch v first second =>
      given d <- find (fun d => variable d =? v)%nat (known r);
      let (a, b) := (left_of d, right_of d) in
      given cut <- match op d with OpMaximum => Some (a - b)%P | OpMinimum => Some (b - a)%P | _ => None end;
      let (g, h) := (replace [(v, a)], replace [(v, b)]) in
      covers first (narrowed (map_region g r) (enumerated r) [cut]) (fun p => g (f p)) &&
      covers second (narrowed (map_region h r) (enumerated r) [popp cut]) (fun p => h (f p))
  | Empty e => shown t r (popp p1) e
  | Step i es => given targets <- nth_error entries i; forallb2 (fun p => shown t r (f p)) targets es
  | Finished => false
  end.

Hypothesis tables_ok : tables_pass t = true.
Variable y : point.

Lemma inside_narrowed r l more : inside y r -> listed y l -> Forall (fun p => 0 <= eval y p) more ->
  inside y (narrowed r l more).
Proof. intros [] ? ?. split; cbn [narrowed enumerated known premises strict]; auto. now rewrite holds_join, holds_ineqs.
  Qed.

Lemma covers_ok : forall tr r f, covers tr r f = true -> inside y r -> harmless y f ->
  exists targets, In targets entries /\ Forall (fun p => 0 <= eval y p) targets.
Proof.
  assert (One : forall v p, y v = eval y p -> harmless y (replace [(v, p)]))
    by (intros; apply replace_harmless; now constructor).
  assert (Both : forall f g, harmless y f -> harmless y g -> harmless y (fun p => g (f p)))
    by (intros f g F G p; now rewrite G).
  fix IH 1. intros [cut below above|v trees|v first second|e|i es|] r f H I F; cbn [covers] in H;
    pose proof (in_lists _ _ I) as L.
  - tests. destruct (Rle_dec 0 (eval y (f cut))); [apply (IH _ _ _ H0)|apply (IH _ _ _ H1)]; auto;
      apply inside_narrowed; auto; constructor; auto. reals. lra.
  - step H cs E. destruct (listed_lookup _ _ _ _ L E) as (c & C & V). clear E. revert cs H C.
    induction trees as [|tr trees IHt]; intros [|d cs] H C; try discriminate H; [destruct C|]. tests.
    destruct C as [->|C]; [|eauto].
    apply (IH _ _ _ H); auto. apply inside_narrowed; auto using inside_map, listed_without.
  - step H d E. apply find_some in E as [K V]. nats. subst v. apply (proj1 (Forall_forall _ _) (in_known _ _ I)) in K.
    step H cut E. tests.
    assert (y (variable d) = eval y (left_of d) /\ 0 <= eval y cut \/ y (variable d) = eval y (right_of d) /\
      0 <= eval y (popp cut)) as [[]|[]].
    { unfold defines in K. destruct (op d); try easy; injection E as <-; reals; rewrite K; unfold Rmax, Rmin;
        destruct Rle_dec; lra. }
    + apply (IH _ _ _ H); auto using inside_narrowed, inside_map.
    + apply (IH _ _ _ H0); auto using inside_narrowed, inside_map.
  - apply (shown_ok _ tables_ok y _ _ _ I) in H. reals in H. lra.
  - step H targets E. exists targets. split; [eauto using nth_error_In|]. apply Forall_forall.
    intros p (e & _ & S)%(forallb2_in _ _ _ _ H). rewrite <- F. eapply shown_ok; eauto.
  - discriminate H.
Qed.
End Trees.

Section Pieces.
Variable c : context.

Definition images (p : piece) := map (fun e => (state_start c + fst e, snd e)%nat) (piece_fixed p).

Definition piece_fits (p : piece) : bool :=
  let free v := negb (existsb (fun e => fst e =? v)%nat (images p)) in
  ascending (map fst (piece_fixed p)) && forallb (fun e => scoped free (snd e)) (images p) &&
  forallb (fun e => carried c (fst e) && scoped (carried c) (snd e)) (images p) &&
  forallb (scoped (carried c)) (piece_guards p) && scoped (carried c) (piece_value p).

(** r + δ V′∘f, and what is at least 0 only if f is in the piece. *)
Definition entry_to (ph : phase) (gain : poly) (p : piece) : poly * list poly :=
  (gain + scale (discount c) (after c ph (piece_value p)),
   map (after c ph) (piece_guards p) ++ flat_map (fun e => let d := after c ph (var (fst e) - snd e) in [d; popp d])
     (images p))%P.

Definition is_final (p : piece) : bool :=
  pzero (piece_value p) && match piece_tree p with Finished => true | _ => false end.

(** The pieces of round k, each with its fixed variables, lead to those of the first layer, and so on. *)
Fixpoint layers_pass (k : nat) (pieces : list (list (nat * poly) * piece)) (layers : list (list piece)) : bool :=
  match layers with
  | [] => true
  | layer :: later =>
      let (ph, final) := (phase_in c k, empty later) in
      let entries := map (entry_to ph (if final then reward ph + last ph else reward ph)%P) layer in
      forallb piece_fits layer && (negb final || forallb is_final layer) &&
      forallb (fun '(known, p) =>
        covers (ctables c) (if final then below (alpha c) else in_any_round c)
               (map (fun e => psub (piece_value p) (fst e) :: snd e) entries) (piece_tree p)
               (region_of c (Round (kind_of c k) known (piece_guards p) (k =? 0)%nat final None))
                 (replace known)) pieces &&
      layers_pass (S k) (map (fun p => (images p, p)) layer) later
  end.

Definition pieces_pass (N : nat) (bound : Q) (root : tree) (layers : list (list piece)) : bool :=
  (length layers =? N)%nat && layers_pass O [(start_images c, Piece [] [] (Const bound) root)] layers.

Context {N x} (H : along c N x) (F : facts_hold c N x).
Let y k := beside c (x k) (fun _ => 0).

Lemma layers_ok later : forall k pieces layer known p, layers_pass k pieces (layer :: later) = true ->
  N = S (k + length later) -> In (known, p) pieces -> satisfied (y k) known ->
  Forall (fun g => 0 <= eval (y k) g) (piece_guards p) -> earned c x k (length later) <= eval (y k) (piece_value p).
Proof.
  induction later as [|following later IH]; intros k pieces layer known p P L I S G.
  all: apply andb_prop in P as [[[Fits Final]%andb_prop P]%andb_prop Rest]; cbn [empty negb orb] in Final, P.
  all: apply (forallb_in _ _ _ P) in I; apply (covers_ok _ _ _ (along_tables _ _ _ H) (y k)) in I;
    [|apply (region_holds H); [lia|]; split; cbn in *; try easy; intros; try lia; apply F;
      lia|now apply replace_harmless].
  all: destruct I as (targets & (e & <- & (q & <- & Q)%in_map_iff)%in_map_iff & [V Conditions]%Forall_cons_iff).
  all: cbn [entry_to fst snd] in V, Conditions; reals in V; unfold y in V; rewrite (reward_beside H) in V;
    cbn [earned length].
  - apply (forallb_in _ _ _ Final), andb_prop in Q as [Z _].
    rewrite eval_after, (pzero_ok _ _ Z), (last_beside H) in V. unfold y. lra.
  - pose proof (forallb_in _ _ _ Fits Q) as T.
    change (layers_pass (Datatypes.S k) (map (fun p => (images p, p)) layer) (following :: later) = true) in Rest.
    unfold piece_fits in T. tests. cbn [length] in L.
    assert (K : (Datatypes.S k < N)%nat) by lia. rewrite (after_carried H) in V by easy.
    apply Forall_app in Conditions as [G' S']. rewrite Forall_map in G'. rewrite Forall_flat_map in S'.
    enough (earned c x (Datatypes.S k) (length later) <= eval (y (Datatypes.S k)) (piece_value q)).
    { pose proof (discount_positive _ (along_wf _ _ _ H)). unfold y in *. nra. }
    apply (IH _ _ _ (images q) q Rest); [lia|now apply (in_map (fun p => (images p, p)))|..].
    + eapply Forall_tested; [|exact S'|]; [eassumption|]. cbn beta zeta. intros [v e] [Cv Ce]%andb_prop.
      cbn [fst snd] in *.
      rewrite !Forall_cons_iff, eval_opp, eval_after, eval_sub, <- !eval_after. unfold y.
      rewrite !(after_carried H), eval_var; auto; [lra|]. cbn. now rewrite Cv.
    + eapply Forall_tested; [|exact G'|]; [eassumption|]. intros g Cg. unfold y. now rewrite (after_carried H).
Qed.

Theorem pieces_ok bound root layers : pieces_pass N bound root layers = true -> total c N x <= bound.
Proof.
  intros [L%Nat.eqb_eq P]%andb_prop. pose proof (along_rounds _ _ _ H).
  destruct layers as [|layer later]; cbn [length] in L; [lia|].
  unfold total. replace (N - 1)%nat with (length later) by lia.
  apply (layers_ok _ _ _ _ _ _ P (eq_sym L) (or_introl eq_refl)); [apply (at_start H)|constructor].
Qed.
End Pieces.
