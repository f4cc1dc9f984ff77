(** The statements about an unknown automaton: [tick], [sequence], [sum], [process] and [pomdp]. *)
From Seqbound Require Import Library.
From Seqbound Require Export Notions.

(** The input and the output of each round so far. *)
Definition history := list (nat * nat).

Record automata := Automata { is_quantum : bool; states : nat; inputs : nat; outputs : nat }.

Section Automata.
Variable a : automata.
Let d := states a.

(** [P y σ b τ] is the probability that on the input y the state σ emits b and becomes τ. *)
Definition stochastic (P : nat -> nat -> nat -> nat -> R) : Prop :=
  (forall y σ b τ, 0 <= P y σ b τ) /\
  forall y σ, (y < inputs a)%nat -> (σ < d)%nat -> ∑ b < outputs a, ∑ τ < d, P y σ b τ = 1.

Definition classical_state (P : nat -> nat -> nat -> nat -> R) (h : history) : nat -> R :=
  fold_left (fun s '(y, b) τ => ∑ σ < d, s σ * P y σ b τ) h (fun σ => if (σ =? 0)%nat then 1 else 0).

(** [K y b] lists the Kraus operators of the output b of the instrument y. *)
Definition instruments (K : nat -> nat -> list matrix) : Prop :=
  forall y i j, (y < inputs a)%nat -> (i < d)%nat -> (j < d)%nat ->
  (∑ b < outputs a, ∑ A ∈ K y b, ∑ k < d, conj (A k i) * A k j)%C = identity i j.

Definition quantum_state (K : nat -> nat -> list matrix) (h : history) : matrix :=
  fold_left (fun rho '(y, b) k l => ∑ A ∈ K y b, ∑ i < d, ∑ j < d, A k i * rho i j * conj (A l j))%C h
            (fun i j => identity i O * identity j O)%C.

(** Some automaton, started in state 0, emits the outputs of each history on its inputs with this probability. *)
Definition behaviour (chance : history -> R) : Prop :=
  if is_quantum a then exists K, instruments K /\ forall h, chance h = ∑ i < d, Re (quantum_state K h i i)
  else exists P, stochastic P /\ forall h, chance h = ∑ σ < d, classical_state P h σ.

Definition words_totals (terms : list (Q * history)) (total : R) : Prop :=
  exists chance, behaviour chance /\ total = ∑ term ∈ terms, fst term * chance (snd term).
End Automata.

(** The word 0…01 of length N. *)
Definition one_tick (N : nat) : history := repeat (O, O) (N - 1) ++ [(O, 1%nat)].

(** A signal lists inputs with their probabilities. *)
Definition signal := list (nat * Q).
Record process_step := ProcessStep { transitions : list (list (list Q)); rewards : list Q; payoffs : list (list Q) }.

(** With [later_signals], a [pomdp]: after round 0 the signal depends on the state and on the last answer. *)
Record process := Process {
  process_discount : Q; signals : list signal; later_signals : option (list (list signal)); process_start : list Q;
  process_steps : list process_step; last_rewards : list Q }.

Section Process.
Variables (a : automata) (p : process).
Let T := length (signals p).

Definition step_of_round (k : nat) := cyclic (process_steps p) (ProcessStep [] [] []) k.
Definition transition (s : process_step) (t b u : nat) : Q := entry (nth b (nth t (transitions s) []) []) u.

Definition signal_in (t : nat) (answer : option nat) : signal :=
  match later_signals p, answer with Some l, Some b => nth b (nth t l []) [] | _, _ => nth t (signals p) [] end.

(** The sum of [F t y h] over all the ways to begin round k, where the process is in the state t and shows y after the
    history h. Each way is weighted by the probability of the process's part in it. *)
Fixpoint over_paths (k : nat) (F : nat -> nat -> history -> R) : R :=
  match k with
  | O => ∑ t < T, entry (process_start p) t * ∑ s ∈ signal_in t None, snd s * F t (fst s) []
  | S k => over_paths k (fun t y h => ∑ b < outputs a, ∑ u < T,
             transition (step_of_round k) t b u * ∑ s ∈ signal_in u (Some b), snd s * F u (fst s) (h ++ [(y, b)]))
  end.

(** The expectation of [gain t b], where round k begins in the state t and the automaton answers b. *)
Definition expected (chance : history -> R) (k : nat) (gain : nat -> nat -> R) : R :=
  over_paths k (fun t y h => ∑ b < outputs a, gain t b * chance (h ++ [(y, b)])).

Definition on_entering (s : process_step) (earns : list Q) (t b : nat) : R :=
  ∑ u < T, transition s t b u * entry earns u.

Definition process_totals (N : nat) (total : R) : Prop := exists chance, behaviour a chance /\
  total = ∑ k < N, process_discount p ^ k * expected chance k (fun t b =>
            let s := step_of_round k in entry (nth t (payoffs s) []) b + on_entering s (rewards s) t b)
          + process_discount p ^ (N - 1) *
            expected chance (N - 1) (on_entering (step_of_round (N - 1)) (last_rewards p)).
End Process.
