(** The type-II error of a protocol: the probability that its target is called separable. *)
From Seqbound Require Import Library.
From Seqbound Require Export Referees.

Record chain := Chain { left_end : list amplitude; sites : list (list (list rows)); right_end : list amplitude }.
Inductive many_body := Ghz | W | Cluster | Purified (c : chain) | Operator (c : chain).
Record target := Target { target_state : many_body; noise : Q; white_noise : Q }.

Section Target.
Variables d N : nat.

(** A matrix product operator, up to the bond after k systems. [site k l r] is an operator on system k. *)
Fixpoint contracted {B} (bonds : nat -> list B) left (site : nat -> B -> B -> matrix) (k : nat) (r : B) : matrix :=
  fun I J => match k with O => left r | S k =>
    ∑ l ∈ bonds k, tensor d (contracted bonds left site k l) (site k l r) I J end%C.

Definition closed {B} bonds left site (right : B -> C) : matrix :=
  fun I J => (∑ r ∈ bonds N, right r * contracted bonds left site N r I J)%C.

Definition bond (c : chain) (k : nat) : nat :=
  match k with O => length (left_end c) | S k => length (hd [] (hd [] (hd [] (cyclic (sites c) [] k)))) end.

(** The levels of the first k systems, from the last. *)
Fixpoint digits (k I : nat) : list nat := match k with O => [] | S k => I mod d :: digits k (I / d) end%nat.
Fixpoint neighbours (l : list nat) : nat := match l with [] => O | a :: l => a * hd O l + neighbours l end%nat.

(** Up to a factor. A purified chain has a bond for the ket and one for the bra. *)
Definition operator_of (s : many_body) : matrix :=
  let pure (psi : list nat -> R) I J := real (psi (digits N I) * psi (digits N J)) in
  let at_end l i := of_number (nth i l (0%Q, 0%Q)) in
  let both l (b : nat * nat) := (at_end l (fst b) * conj (at_end l (snd b)))%C in
  match s with
  | Ghz => pure (fun l => ∑ i < d, if forallb (Nat.eqb i) l then 1 else 0)
  | W => pure (fun l => if (list_sum l =? 1)%nat then 1 else 0)
  | Cluster => pure (fun l => (-1) ^ neighbours l)
  | Purified c =>
      closed (fun k => list_prod (seq 0 (bond c k)) (seq 0 (bond c k))) (both (left_end c))
             (fun k l r i j => ∑ A ∈ cyclic (sites c) [] k,
                of_rows (nth i A []) (fst l) (fst r) * conj (of_rows (nth j A []) (snd l) (snd r)))%C
             (both (right_end c))
  | Operator c =>
      closed (fun k => list_prod (seq 0 (bond c k)) [O]) (fun b => at_end (left_end c) (fst b))
             (fun k l r i j => of_rows (nth j (nth i (cyclic (sites c) [] k) []) []) (fst l) (fst r))
             (fun b => at_end (right_end c) (fst b))
  end.

(** An effect, as a system sees it that is first depolarised with the probability p. *)
Definition noisy (p : R) (E : effects) : effects := fun t u i j =>
  (real (1 - p) * E t u i j + real (p / INR d) * (∑ k < d, E t u k k) * identity i j)%C.
End Target.

Definition type_ii_error (r : referee) (decision : referee_step) (t : target) (N : nat) : R :=
  let d := dimension r in
  let weight p verdict := born (seq 0 (d ^ N)) (operator_of d N (target_state t))
    (joint_effect d (memory_start r) (fun k => noisy d p (deciding r decision N k)) N verdict) in
  let error p := weight p 1%nat / (weight p O + weight p 1%nat) in
  (1 - white_noise t) * error (noise t) + white_noise t * error 1.
