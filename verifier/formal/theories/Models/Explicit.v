(** The model of the statement [model]. *)
From Seqbound Require Import Library.
From Seqbound Require Export Plain.

Definition monomial (powers : list (nat * nat)) : poly :=
  fold_right (fun e p => pmul (ppow (var (fst e)) (snd e)) p) p1 powers.
Definition read (p : polynomial) : poly := ∑ term ∈ p, scale (fst term) (monomial (snd term)).

Lemma eval_read x p : eval x (read p) = value p x.
Proof. unfold read, value. reals. under t T. reals. f_equal.
  induction (snd t); cbn [monomial fold_right]; reals; [easy|]. now rewrite <- IHl. Qed.
#[export] Hint Rewrite eval_read : real.

Fixpoint numbering {A} (first : nat) (l : list A) : list (nat * A) :=
  match l with [] => [] | a :: l => (first, a) :: numbering (S first) l end.

Lemma numbered_iff {A} x (P : A -> R -> Prop) l : forall first, numbered first l x P <->
  Forall (fun e => P (snd e) (x (fst e))) (numbering first l).
Proof.
  unfold numbered. induction l; intros first; cbn [numbering]; [split; [easy|now intros _ []]|].
  rewrite Forall_cons_iff, <- IHl. cbn [fst snd plus]. split.
  - intros H. split; [rewrite <- (Nat.add_0_r first); now apply H|]. intros i. rewrite <- Nat.add_succ_r.
    apply (H (S i)).
  - intros [H H'] [|i] b; [intros [= <-]; now rewrite Nat.add_0_r|rewrite Nat.add_succ_r; apply H'].
Qed.

Lemma Forall_iff {A} (P Q : A -> Prop) l : (forall a, P a <-> Q a) -> Forall P l <-> Forall Q l.
Proof. intros E. split; apply Forall_impl; apply E. Qed.

Definition read_matrix (rows : list (list (polynomial * polynomial))) : pmatrix :=
  {| side := length rows;
     at_place := tabulated (length rows) (fun i j => let z := nth j (nth i rows []) ([], []) in (read (fst z), read (snd z))) |}.
Definition read_conditions (c : conditions) : constraints :=
  {| ineqs := map read (inequalities c); eqs := map read (equalities c); mats := map read_matrix (semidefinites c) |}.

Lemma read_conditions_iff x c : holds x (read_conditions c) <-> met c x.
Proof.
  unfold holds, met; cbn. rewrite !Forall_map.
  assert (And : forall A B A' B', (A <-> A') -> (B <-> B') -> A /\ B <-> A' /\ B') by tauto.
  apply And; [|apply And]; apply Forall_iff; intros; reals; try easy. unfold holds_matrix, values, ceval.
  cbn [read_matrix side at_place].
  rewrite tabulated_ok. split; intros S; apply (semidefinite_ext _ _ _ S); intros; cbn [fst snd]; now reals.
Qed.

Definition read_quantity (e : nat * quantity) : derived :=
  match snd e with
  | Root p => Derived (fst e) OpRoot (read p) p0 | Quotient p q => Derived (fst e) OpQuotient (read p) (read q)
  | Absolute p => Derived (fst e) OpMaximum (read p) (- read p)
  | Maximum a b => Derived (fst e) OpMaximum (read a) (read b) | Minimum a b => Derived (fst e) OpMinimum (read a)
    (read b)
  end.
Definition read_stage (first : nat) (qs : list quantity) (c : conditions) :=
  Stage (map read_quantity (numbering first qs)) (read_conditions c).
Definition no_conditions := Conditions [] [] [].

Lemma read_stage_iff x first qs c : passes x (read_stage first qs c) <-> numbered first qs x (defined x) /\ met c x.
Proof.
  unfold passes; cbn [read_stage quantities demands]. rewrite read_conditions_iff, numbered_iff, Forall_map.
  apply and_iff_compat_r, Forall_iff.
  intros [v []]; unfold defines; cbn [read_quantity fst snd op left_of right_of variable operates defined]; reals;
    try easy.
  unfold Rmax, Rabs. destruct Rle_dec, Rcase_abs; lra.
Qed.

Definition ranges (first : nat) (l : list domain) : constraints := at_least_zero
  (flat_map (fun e => match snd e with Range low high => [var (fst e) - Const low; Const high - var (fst e)]%P
    | _ => [] end) (numbering first l)).
Definition lists_of (first : nat) (l : list domain) : listings :=
  flat_map (fun e => match snd e with Values cs => [(fst e, cs)] | _ => [] end) (numbering first l).

Lemma domains_iff x first l : numbered first l x within <-> listed x (lists_of first l) /\ holds x (ranges first l).
Proof.
  unfold listed, lists_of, ranges. rewrite numbered_iff, holds_ineqs, !Forall_flat_map.
  assert (And : forall A (P Q : A -> Prop) l, Forall P l /\ Forall Q l <-> Forall (fun a => P a /\ Q a) l)
    by (intros; split; [intros []; now apply Forall_and|apply Forall_and_inv]).
  rewrite And. apply Forall_iff. intros [v []]; cbn [fst snd within]; rewrite ?Forall_cons_iff, ?Forall_nil_iff; reals;
    cbn [fst snd]; intuition lra.
Qed.

Definition domain_fits (d : domain) : bool :=
  match d with Free => true | Range low high => qle low high | Values l => negb (empty l) end.
Definition conditions_fit (c : conditions) : bool :=
  forallb (fun rows => negb (empty rows) && forallb (fun row => length row =? length rows)%nat rows &&
    is_hermitian (read_matrix rows)) (semidefinites c).

Section Explicit.
Variable e : explicit.

Definition read_phase (ph : stated_phase) : phase := {|
  phase_stage := read_stage (first_of_round e) (of_round ph) (phase_conditions ph); next := map read (successor ph);
  reward := read (phase_reward ph); last := read (last_reward e) |}.

Definition explicit_model : model := {|
  parameters_end := length (parameters e); controls_start := first_control e; controls_end := first_of_round e;
  ending_start := first_of_last e; state_start := first_coordinate e;
  finite := lists_of O (parameters e) ++ lists_of (first_control e) (controls e);
  common := ranges O (parameters e) & ranges (first_control e) (controls e) & read_conditions (in_every_round e);
  once := read_stage (length (parameters e)) (of_parameters e) no_conditions; start := map read (initial e);
  phases := map read_phase (stated_phases e); schedule := phase_order e; discount := explicit_discount e;
  before_last := read_stage (first_of_last e) (of_last e) no_conditions;
  after_last := read_stage (first_of_final e) (of_final e) (final_conditions e) |}.

(** The conditions of the format that are not those of every model. *)
Definition explicit_fits : bool :=
  forallb domain_fits (parameters e ++ controls e) &&
  forallb conditions_fit (in_every_round e :: final_conditions e :: map phase_conditions (stated_phases e)) &&
  forallb (fun ph => first_of_round e + length (of_round ph) =? first_of_last e)%nat (stated_phases e) &&
  stage_scoped (fun v => (v <? first_control e) || (first_of_final e <=? v))%nat (after_last explicit_model).

Hypothesis wf : well_formed explicit_model = true.

Lemma explicit_phase k : phase_in explicit_model k = read_phase (phase_of_round e k).
Proof. apply nth_map_in. pose proof (kind_exists _ wf k) as K. cbn in K. now rewrite map_length in K. Qed.

Lemma explicit_moved k x : moved explicit_model (next (phase_in explicit_model k)) x = after_round e k x.
Proof.
  extensionality v. rewrite explicit_phase. unfold moved, put, after_round.
  cbn [explicit_model state_start read_phase next].
  destruct Nat.ltb; [apply eval_var|]. generalize (v - first_coordinate e)%nat.
  induction (successor _); intros []; cbn [map nth nth_error]; now reals.
Qed.

Lemma explicit_run N x : run explicit_model N x <-> is_run e N x.
Proof.
  assert (Nothing : forall y, met no_conditions y) by (repeat split; constructor).
  assert (Round : forall k y, in_round explicit_model (phase_in explicit_model k) y <->
    numbered O (parameters e) y within /\ numbered (length (parameters e)) (of_parameters e) y (defined y) /\
    numbered (first_control e) (controls e) y within /\ met (in_every_round e) y /\
    numbered (first_of_round e) (of_round (phase_of_round e k)) y (defined y) /\
      met (phase_conditions (phase_of_round e k)) y).
  { intros. rewrite explicit_phase. unfold in_round. cbn [explicit_model finite common once read_phase phase_stage].
    rewrite !read_stage_iff, !holds_join, read_conditions_iff, !domains_iff. unfold listed. rewrite Forall_app.
    specialize (Nothing y). tauto. }
  assert (Carried : forall v, carried explicit_model v = true <->
    (v < first_control e \/ first_coordinate e <= v < first_coordinate e + length (initial e))%nat).
  { clear. intros v. scopes. cbn [explicit_model controls_start state_start start]. now rewrite map_length. }
  assert (Start : agree (is_state explicit_model) (x O) (moved explicit_model (map read (initial e)) (x O)) <->
                  numbered (first_coordinate e) (initial e) (x O) (fun p y => y = value p (x O))).
  { clear. assert (E : forall i, (i < length (initial e))%nat ->
      moved explicit_model (map read (initial e)) (x O) (first_coordinate e + i)%nat = value (nth i (initial e) [])
        (x O)).
    { intros. rewrite moved_state; cbn [explicit_model state_start]; [|rewrite map_length; lia].
      now rewrite add_sub_l, (nth_map_in read _ _ []), eval_read. }
    unfold agree, is_state, alpha. cbn [explicit_model state_start start]. fold explicit_model. rewrite map_length.
    split.
    - intros A i p P. assert (i < length (initial e))%nat by (apply nth_error_Some; congruence).
      rewrite A, E; [f_equal; now apply nth_error_nth|easy|now compare_nats].
    - intros A v V. tests. nats. replace v with (first_coordinate e + (v - first_coordinate e))%nat by lia.
      rewrite E by lia. apply A, nth_error_nth'. lia. }
  assert (End : forall k y, at_end explicit_model (phase_in explicit_model k) y <->
    numbered (first_of_last e) (of_last e) y (defined y) /\
    numbered (first_of_final e) (of_final e) (after_round e k y) (defined (after_round e k y)) /\
      met (final_conditions e) (after_round e k y)).
  { intros. unfold at_end. rewrite explicit_moved. cbn [explicit_model before_last after_last]. rewrite !read_stage_iff.
    specialize (Nothing y). tauto. }
  split.
  - intros [A B C D]. split; [now apply Start|]. split; [|split; [intros; now apply Round, C|now apply End]].
    intros k v K V. rewrite <- explicit_moved. now apply B, Carried.
  - intros (A & B & C & D). split; [now apply Start| |intros; now apply Round, C|now apply End].
    intros k K v V. rewrite explicit_moved. now apply B, Carried.
Qed.

Theorem explicit_faithful N : (0 < N)%nat -> faithful explicit_model unconstrained N (explicit_totals e N).
Proof.
  intros Pos. assert (T : forall x, total explicit_model N x =
    ∑ k < N, explicit_discount e ^ k * value (phase_reward (phase_of_round e k)) (x k) + explicit_discount e ^
      (N - 1) * value (last_reward e) (x (N - 1)%nat)).
  { intros. rewrite total_sum by easy.
    f_equal; [under k K|]; rewrite explicit_phase; cbn [read_phase reward last]; now reals. }
  split.
  - intros x R%explicit_run. split; [auto|]. exists (total explicit_model N x). split; [now exists x|lra].
  - intros t (x & R%explicit_run & ->). exists x. rewrite T. split; [easy|lra].
Qed.
End Explicit.
