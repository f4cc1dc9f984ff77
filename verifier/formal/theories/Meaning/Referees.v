(** The statements about a referee that measures quantum systems: [protocol], [biseparable], [game] and [magic]. *)
From Seqbound Require Import Library.
From Seqbound Require Export Model.

Definition amplitude := (Q * Q)%type.
Definition of_number (z : amplitude) : C := complex (fst z) (snd z).
Definition rows := list (list amplitude).
Definition of_rows (m : rows) : matrix := fun i j => of_number (nth j (nth i m []) (0%Q, 0%Q)).

(** With this probability the referee makes a measurement, and then draws its next memory from the outcome's row. *)
Record setting := Setting { probability : Q; measurement : nat; outcomes : list (list Q) }.
Definition referee_step := list (list setting).

Record referee := Referee {
  dimension : nat; measurements : list (list rows); memory_start : list Q;
  referee_steps : list referee_step; step_order : list nat }.

(** [E t u] is the effect that takes the memory from t to u. *)
Definition effects := nat -> nat -> matrix.

Definition effects_of (r : referee) (step : referee_step) : effects := fun t u i j =>
  (∑ s ∈ nth t step [], ∑ b < length (outcomes s), real (probability s * entry (nth b (outcomes s) []) u) *
     of_rows (nth b (nth (measurement s) (measurements r) []) []) i j)%C.

Definition scheduled (r : referee) (k : nat) : effects :=
  effects_of r (nth (cyclic (step_order r) O k) (referee_steps r) []).

(** In round N − 1 a protocol decides instead: 0 is "entangled", and 1 is "separable". *)
Definition deciding (r : referee) (decision : referee_step) (N k : nat) : effects :=
  if (S k =? N)%nat then effects_of r decision else scheduled r k.

(** The Kronecker product, with a second factor of side d. *)
Definition tensor (d : nat) (A B : matrix) : matrix := fun I J => (A (I / d) (J / d) * B (I mod d) (J mod d))%C%nat.

Section Memory.
Variables (d : nat) (start : list Q) (E : nat -> effects).

(** The distribution of the memory after k rounds, where [rho k t] is sent in round k if the memory is t. *)
Fixpoint memory (rho : nat -> nat -> matrix) (k u : nat) : R :=
  match k with O => entry start u | S k => ∑ t < length start, memory rho k t * born (seq 0 d) (rho k t) (E k t u) end.

(** The effect, on the first k systems together, of the event that the memory then is u. *)
Fixpoint joint_effect (k u : nat) : matrix := fun I J =>
  match k with O => real (entry start u) | S k => ∑ t < length start, tensor d (joint_effect k t) (E k t u) I J end%C.
End Memory.

Definition mixture (n : nat) (among : matrix -> Prop) (rho : matrix) : Prop := exists l : list (R * matrix),
  Forall (fun e => 0 <= fst e /\ among (snd e)) l /\ ∑ e ∈ l, fst e = 1 /\
  forall i j, (i < n)%nat -> (j < n)%nat -> rho i j = (∑ e ∈ l, real (fst e) * snd e i j)%C.

Fixpoint product_of (d : nat) (rho : nat -> matrix) (N : nat) : matrix :=
  match N with O => fun _ _ => real 1 | S k => tensor d (product_of d rho k) (rho k) end.

Definition separable (d N : nat) : matrix -> Prop :=
  mixture (d ^ N) (fun sigma => exists rho, (forall k, density (seq 0 d) (rho k)) /\ sigma = product_of d rho N).

(** The number of levels of the systems in the part A, and their level when all N together have the level I. *)
Fixpoint levels (d : nat) (A : nat -> bool) (N : nat) : nat :=
  match N with O => 1 | S k => if A k then levels d A k * d else levels d A k end%nat.
Fixpoint level (d : nat) (A : nat -> bool) (N I : nat) : nat :=
  match N with O => 0 | S k => if A k then level d A k (I / d) * d + I mod d else level d A k (I / d) end%nat.

Definition product_across (d N : nat) (A : nat -> bool) (sigma : matrix) : Prop :=
  let B k := negb (A k) in exists first second,
  density (seq 0 (levels d A N)) first /\ density (seq 0 (levels d B N)) second /\
  sigma = fun I J => (first (level d A N I) (level d A N J) * second (level d B N I) (level d B N J))%C.

(** A bipartition says which of the first N − 1 systems are not in the part of the last. *)
Definition biseparable (d N : nat) : matrix -> Prop :=
  mixture (d ^ N) (fun sigma => exists l, S (length l) = N /\ In true l /\
    product_across d N (fun k => nth k l false) sigma).

(** The probabilities with which the states of a class are called entangled. *)
Definition protocol_totals (class : nat -> nat -> matrix -> Prop) (r : referee) (decision : referee_step) (N : nat)
  (total : R) : Prop :=
  let d := dimension r in exists rho, class d N rho /\
  total = born (seq 0 (d ^ N)) rho (joint_effect d (memory_start r) (deciding r decision N) N O).

(** The matrix of trace 1 with the coordinates x 0, x 1, …: a qubit's Bloch vector, and otherwise all but the last. *)
Definition free_coordinates (d : nat) : list key := removelast (coordinates d).
Definition state_at (d : nat) (x : point) : matrix := fun i j =>
  let at_ i j part := x (index_of [i; j; part] (free_coordinates d)) in
  if (d =? 2)%nat then
    match i, j with
    | O, O => real ((1 + x 2%nat) / 2) | O, _ => complex (x O / 2) (- x 1%nat / 2)
    | _, O => complex (x O / 2) (x 1%nat / 2) | _, _ => real ((1 - x 2%nat) / 2)
    end
  else if (i <? j)%nat then complex (at_ i j O) (at_ i j 1%nat)
  else if (j <? i)%nat then complex (at_ j i O) (- at_ j i 1%nat)
  else if (S i =? d)%nat then real (1 - ∑ k < i, at_ k k O) else real (at_ i i O).

(** A state, whose partial transpose on a second part of the given dimension, if any, is a state too. *)
Definition admissible (d : nat) (ppt : option nat) (rho : matrix) : Prop :=
  density (seq 0 d) rho /\ forall n, ppt = Some n ->
  semidefinite (seq 0 d) (fun I J => rho (I / n * n + J mod n) (J / n * n + I mod n))%nat.

Inductive player := Adaptive | AdaptiveAmong (l : list rows) | IidMixture (l : list rows)
                  | Iid (more : list domain) (region : conditions).

Definition among (l : list rows) (rho : matrix) : Prop := In rho (map of_rows l).

Definition may_send (d : nat) (ppt : option nat) (p : player) (rho : nat -> nat -> matrix) : Prop :=
  match p with
  | Adaptive => forall k t, admissible d ppt (rho k t)
  | AdaptiveAmong l => forall k t, among l (rho k t)
  | IidMixture l => exists sigma, mixture d (among l) sigma /\ rho = fun _ _ => sigma
  | Iid more region => exists x, admissible d ppt (state_at d x) /\
      numbered (length (free_coordinates d)) more x within /\ met region x /\ rho = fun _ _ => state_at d x
  end.

Definition game_totals (r : referee) (scores : list Q) (p : player) (ppt : option nat) (N : nat) (total : R) : Prop :=
  exists rho, may_send (dimension r) ppt p rho /\
  total = ∑ u < length scores, entry scores u * memory (dimension r) (memory_start r) (scheduled r) rho N u.

Record magic := Magic { margin : Q; all_facets : bool; povms : list (list rows) }.

Section Magic.
Variables (m : magic) (N : nat).
Let T := length (povms m).

(** The test starts in configuration 0, and says "magic" if it ends in the upper half. *)
Definition magic_start : list Q := 1%Q :: repeat 0%Q (T - 1).
Definition magic_effects : effects := fun t u => of_rows (nth u (nth t (povms m) []) []).
Definition says (verdict : bool) (rho : nat -> nat -> matrix) : R :=
  ∑ u < T, (if Bool.eqb (T <=? 2 * u)%nat verdict then 1 else 0) *
           memory 2 magic_start (fun _ => magic_effects) rho N u.

Definition stabiliser (rho : matrix) : Prop := exists axis sign, (axis < 3)%nat /\ (sign = 1 \/ sign = -1) /\
  rho = state_at 2 (fun v => if (v =? axis)%nat then sign else 0).

Definition type_i_errors (e : R) : Prop := exists rho, (forall k t, stabiliser (rho k t)) /\ e = says true rho.

Definition type_ii_errors (e : R) : Prop := exists x, density (seq 0 2) (state_at 2 x) /\
  1 + margin m <= ∑ v < 3, (if all_facets m then Rabs (x v) else x v) /\ e = says false (fun _ _ => state_at 2 x).

Definition magic_totals (total : R) : Prop := exists a b, type_i_errors a /\ type_ii_errors b /\ total = a + b.
End Magic.
