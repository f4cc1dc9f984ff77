(** What a certificate says, and when that is true. *)
From Seqbound Require Import Library.
From Seqbound Require Export Automata Targets.

(** A number of rounds that is [None] stands for every number. Symbols are numbered from 0. *)
Inductive statement :=
| OneTick (quantum : bool) (d : nat) (N : option nat)
| Sequence (a : automata) (word : history)
| Sum (a : automata) (terms : list (Q * history))
| Coupled (a : automata) (p : process) (N : option nat)
| Stated (e : explicit) (N : option nat)
| Protocol (r : referee) (decision : referee_step) (t : option target) (N : option nat)
| Biseparable (r : referee) (decision : referee_step) (t : option target) (N : nat)
| Game (r : referee) (scores : list Q) (p : player) (ppt : option nat) (N : option nat)
| MagicTest (m : magic) (N : nat).

Definition rounds_of (s : statement) : option nat :=
  match s with
  | OneTick _ _ N | Coupled _ _ N | Stated _ N | Protocol _ _ _ N | Game _ _ _ _ N => N
  | Biseparable _ _ _ N | MagicTest _ N => Some N
  | Sequence _ word => Some (length word)
  | Sum _ terms => Some (list_max (map (fun t => length (snd t)) terms))
  end.

(** The totals that can be had in N rounds. A cost is minus a total. *)
Definition totals (s : statement) (N : nat) : R -> Prop :=
  match s with
  | OneTick quantum d _ => words_totals (Automata quantum d 1 2) [(1%Q, one_tick N)]
  | Sequence a word => words_totals a [(1%Q, word)]
  | Sum a terms => words_totals a terms
  | Coupled a p _ => process_totals a p N
  | Stated e _ => explicit_totals e N
  | Protocol r decision _ _ => protocol_totals separable r decision N
  | Biseparable r decision _ _ => protocol_totals biseparable r decision N
  | Game r scores p ppt _ => game_totals r scores p ppt N
  | MagicTest m _ => magic_totals m N
  end.

Definition at_most (s : statement) (N : nat) (bound : R) : Prop := forall t, totals s N t -> t <= bound.
Definition at_least (s : statement) (N : nat) (bound : R) : Prop := exists t, totals s N t /\ bound <= t.

Inductive claim := Interval (lower : option Q) (upper : Q) | AllRounds (lower : option formula) (upper : formula).

Definition claim_true (s : statement) (c : claim) : Prop :=
  match c, rounds_of s with
  | Interval lower upper, Some N => at_most s N upper /\ forall l : Q, lower = Some l -> at_least s N l
  | AllRounds lower upper, None =>
      forall N, ((from upper <= N)%nat -> at_most s N (formula_at upper N)) /\
                forall f, lower = Some f -> (from f <= N)%nat -> at_least s N (formula_at f N)
  | _, _ => False
  end.

(** The exact figure that some statements have beside their bounds. *)
Definition figure_true (s : statement) (e : R) : Prop :=
  match s with
  | Protocol r decision (Some t) (Some N) | Biseparable r decision (Some t) N => e = type_ii_error r decision t N
  | MagicTest m N => type_i_errors m N e /\ forall other, type_i_errors m N other -> other <= e
  | _ => False
  end.
