(** The statement [model]: a sequential problem that is given by its polynomials. *)
From Seqbound Require Import Library.
From Seqbound Require Export Notions.

(** A point gives each variable a value. A polynomial is a list of coefficients with (variable, exponent) pairs. *)
Definition point := nat -> R.
Definition polynomial := list (Q * list (nat * nat)).

Definition value (p : polynomial) (x : point) : R :=
  ∑ term ∈ p, fst term * fold_right (fun power rest => x (fst power) ^ snd power * rest) 1 (snd term).

Inductive domain := Free | Range (low high : Q) | Values (listed : list Q).

Inductive quantity :=
  Root (p : polynomial) | Quotient (p q : polynomial) | Absolute (p : polynomial)
| Maximum (a b : polynomial) | Minimum (a b : polynomial).

Record conditions := Conditions {
  inequalities : list polynomial; equalities : list polynomial;
  semidefinites : list (list (list (polynomial * polynomial))) }.

Record stated_phase := Phase {
  of_round : list quantity; phase_conditions : conditions; successor : list polynomial; phase_reward : polynomial }.

Record explicit := Explicit {
  explicit_discount : Q; parameters : list domain; of_parameters : list quantity; controls : list domain;
  initial : list polynomial; in_every_round : conditions; stated_phases : list stated_phase; phase_order : list nat;
  of_last : list quantity; last_reward : polynomial; of_final : list quantity; final_conditions : conditions }.

(** Entry i of the list describes variable [first + i]. *)
Definition numbered {A} (first : nat) (l : list A) (x : point) (P : A -> R -> Prop) : Prop :=
  forall i a, nth_error l i = Some a -> P a (x (first + i)%nat).

Definition within (d : domain) (y : R) : Prop :=
  match d with Free => True | Range low high => low <= y <= high | Values l => exists c, In c l /\ y = c end.

Definition defined (x : point) (q : quantity) (y : R) : Prop :=
  match q with
  | Root p => 0 <= value p x /\ y = sqrt (value p x)
  | Quotient p q => value q x <> 0 /\ y = value p x / value q x
  | Absolute p => y = Rabs (value p x)
  | Maximum a b => y = Rmax (value a x) (value b x)
  | Minimum a b => y = Rmin (value a x) (value b x)
  end.

Definition met (c : conditions) (x : point) : Prop :=
  Forall (fun p => 0 <= value p x) (inequalities c) /\ Forall (fun p => value p x = 0) (equalities c) /\
  Forall (fun rows => semidefinite (seq 0 (length rows)) (fun i j =>
            let z := nth j (nth i rows []) ([], []) in complex (value (fst z) x) (value (snd z) x))) (semidefinites c).

Section Runs.
Variable m : explicit.

Definition no_phase := Phase [] (Conditions [] [] []) [] [].
Definition phase_of_round (k : nat) := nth (cyclic (phase_order m) O k) (stated_phases m) no_phase.

(** The variables are the parameters and their derived quantities, the controls, the derived quantities of a round,
    those of the last reward, those of the final conditions, and the state. *)
Definition first_control := (length (parameters m) + length (of_parameters m))%nat.
Definition first_of_round := (first_control + length (controls m))%nat.
Definition first_of_last := (first_of_round + length (of_round (hd no_phase (stated_phases m))))%nat.
Definition first_of_final := (first_of_last + length (of_last m))%nat.
Definition first_coordinate := (first_of_final + length (of_final m))%nat.

(** The point x after the move of round k. *)
Definition after_round (k : nat) (x : point) : point := fun v =>
  if (v <? first_coordinate)%nat then x v else
  match nth_error (successor (phase_of_round k)) (v - first_coordinate) with Some p => value p x | None => x v end.

(** [x k] holds the variables of round k. *)
Definition is_run (N : nat) (x : nat -> point) : Prop :=
  numbered first_coordinate (initial m) (x O) (fun p y => y = value p (x O)) /\
  (forall k v, (S k < N)%nat ->
    (v < first_control \/ first_coordinate <= v < first_coordinate + length (initial m))%nat ->
     x (S k) v = after_round k (x k) v) /\
  (forall k, (k < N)%nat ->
     numbered O (parameters m) (x k) within /\
     numbered (length (parameters m)) (of_parameters m) (x k) (defined (x k)) /\
     numbered first_control (controls m) (x k) within /\ met (in_every_round m) (x k) /\
     numbered first_of_round (of_round (phase_of_round k)) (x k) (defined (x k)) /\
     met (phase_conditions (phase_of_round k)) (x k)) /\
  let (last, final) := (x (N - 1)%nat, after_round (N - 1) (x (N - 1)%nat)) in
  numbered first_of_last (of_last m) last (defined last) /\
  numbered first_of_final (of_final m) final (defined final) /\ met (final_conditions m) final.

Definition explicit_totals (N : nat) (total : R) : Prop := exists x, is_run N x /\
  total = ∑ k < N, explicit_discount m ^ k * value (phase_reward (phase_of_round k)) (x k)
          + explicit_discount m ^ (N - 1) * value (last_reward m) (x (N - 1)%nat).
End Runs.
