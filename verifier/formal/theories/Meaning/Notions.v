(** Finite sums, complex numbers, matrices and formulas: the mathematics in which the statements are explained.
    Everything is counted from 0, rounds included. *)
From Seqbound Require Import Library.
Open Scope R_scope.

(** The numbers of a file are rational, and stand for real ones. *)
Coercion Q2R : Q >-> R.

Definition sum {A} (l : list A) (f : A -> R) : R := fold_right (fun a s => f a + s) 0 l.
Notation "∑ i < n , e" := (sum (seq 0 n) (fun i => e)) (at level 35, i name, n at level 50, e at level 41) : R_scope.
Notation "∑ a ∈ l , e" := (sum l (fun a => e)) (at level 35, a name, l at level 50, e at level 41) : R_scope.

(** Entry i of a table, and entry k of a list that is repeated without end. *)
Definition entry (l : list Q) (i : nat) : Q := nth i l 0%Q.
Definition cyclic {A} (l : list A) (default : A) (k : nat) : A := nth (k mod length l) l default.

Record C := complex { Re : R; Im : R }.
Coercion real (a : R) : C := complex a 0.
Definition Cadd (a b : C) : C := complex (Re a + Re b) (Im a + Im b).
Definition Cmul (a b : C) : C := complex (Re a * Re b - Im a * Im b) (Re a * Im b + Im a * Re b).
Definition conj (a : C) : C := complex (Re a) (- Im a).
Definition Csum {A} (l : list A) (f : A -> C) : C := fold_right (fun a s => Cadd (f a) s) (real 0) l.

Declare Scope C_scope.
Delimit Scope C_scope with C.
Bind Scope C_scope with C.
Arguments Re _%C.
Arguments Im _%C.
Arguments conj _%C.
Infix "+" := Cadd : C_scope.
Infix "*" := Cmul : C_scope.
Notation "∑ i < n , e" := (Csum (seq 0 n) (fun i => e%C)) : C_scope.
Notation "∑ a ∈ l , e" := (Csum l (fun a => e%C)) : C_scope.

(** A matrix is a function of a row and a column. Only its entries on a given list of indices matter. *)
Definition matrix := nat -> nat -> C.
Definition identity : matrix := fun i j => real (if Nat.eqb i j then 1 else 0).

Definition semidefinite {I} (l : list I) (M : I -> I -> C) : Prop :=
  (forall i j, In i l -> In j l -> M j i = conj (M i j)) /\
  forall v : I -> C, 0 <= Re (∑ i ∈ l, ∑ j ∈ l, conj (v i) * M i j * v j).

Definition density {I} (l : list I) (rho : I -> I -> C) : Prop := semidefinite l rho /\ ∑ i ∈ l, Re (rho i i) = 1.

(** Born's rule: tr(rho E). *)
Definition born {I} (l : list I) (rho E : I -> I -> C) : R := Re (∑ i ∈ l, ∑ j ∈ l, rho i j * E j i).

(** The coordinates of a Hermitian matrix of side n: over i <= j by rows, the real part [i; j; 0] and, above the
    diagonal, the imaginary part [i; j; 1]. *)
Definition key := list nat.
Definition key_dec : forall a b : key, {a = b} + {a <> b} := list_eq_dec Nat.eq_dec.
Fixpoint index_of (k : key) (l : list key) : nat :=
  match l with [] => O | a :: l => if key_dec k a then O else S (index_of k l) end.

Definition coordinates (n : nat) : list key :=
  flat_map (fun i => [i; i; O] :: flat_map (fun j => [[i; j; O]; [i; j; 1%nat]]) (seq (S i) (n - S i))) (seq 0 n).

(** A bound for every number of rounds: B(α)/α^growth, where α is the value of a clock. *)
Inductive clock := Harmonic | Geometric (gamma : Q).
Record formula := Formula { from : nat; clock_of : clock; growth : nat; coefficients : list Q }.

Definition clock_at (c : clock) (N : nat) : R := match c with Harmonic => / INR N | Geometric gamma => gamma ^ N end.

Definition formula_at (f : formula) (N : nat) : R :=
  let alpha := clock_at (clock_of f) N in
  (∑ i < length (coefficients f), entry (coefficients f) i * alpha ^ i) / alpha ^ growth f.
