(** What the models of automata need of the automaton, whether it is classical or quantum. A block of the state is
    the automaton's state jointly with some event, and so a weighted sum of its states after some histories. *)
From Seqbound Require Import Library.
From Seqbound Require Export Plain Automata.

Definition block_of := key -> poly.

Record device := {
  device_keys : list key; device_common : constraints;
  block_keys : list key; first_key : key;   (* the coordinate that is 1 in the initial state *)
  emit : nat * nat -> block_of -> block_of; mass : block_of -> poly; block_facts : block_of -> constraints }.

Definition ensemble := list (R * history).
Definition mean (l : ensemble) (F : history -> R) : R := ∑ e ∈ l, fst e * F (snd e).

(** In a one-tick statement only the output 0 is followed. *)
Definition followed (a : automata) (tick : bool) (e : nat * nat) : bool :=
  (fst e <? inputs a)%nat && (snd e <? if tick then 1 else outputs a)%nat.

Section Device.
Variables (a : automata) (tick : bool) (dev : device).

Definition stands (vec : history -> key -> R) (y : point) (s : block_of) (l : ensemble) : Prop :=
  forall c, In c (block_keys dev) -> eval y (s c) = mean l (fun h => vec h c).

(** The parameters x are those of an automaton with this behaviour. *)
Definition realises (x : point) (chance : history -> R) : Prop := exists vec : history -> key -> R,
  (forall c, In c (block_keys dev) -> vec [] c = if key_dec c (first_key dev) then 1 else 0) /\
  forall y s l, clipped (length (device_keys dev)) y = x -> stands vec y s l ->
    eval y (mass dev s) = mean l chance /\
    (Forall (fun e => 0 <= fst e) l -> holds y (block_facts dev s)) /\
    forall e c, followed a tick e = true -> In c (block_keys dev) ->
      eval y (emit dev e s c) = mean l (fun h => vec (h ++ [e]) c).

(** The parameters that meet the constraints are exactly those of the automata. *)
Definition covers_all : Prop :=
  (forall x, holds x (device_common dev) -> exists chance, behaviour a chance /\ realises x chance) /\
  (forall chance, behaviour a chance -> exists f, let x :=
    point_of (device_keys dev) f in holds x (device_common dev) /\ realises x chance).

(** The laws of probability. *)
Record lawful (chance : history -> R) : Prop := {
  chance_nil : chance [] = 1; chance_nonneg : forall h, 0 <= chance h;
  chance_split : forall h y, (y < inputs a)%nat -> ∑ b < outputs a, chance (h ++ [(y, b)]) = chance h }.
End Device.

Definition automata_fit (a : automata) (tick : bool) : Prop :=
  (0 < states a /\ 0 < outputs a)%nat /\ (tick = true -> outputs a = 2%nat).

Lemma mean_ext l F G : (forall h, F h = G h) -> mean l F = mean l G.
Proof. intros E. unfold mean. under e I. now rewrite E. Qed.
Lemma mean_sum {A} l (m : list A) F : mean l (fun h => ∑ i ∈ m, F i h) = ∑ i ∈ m, mean l (F i).
Proof. unfold mean. rewrite sum_swap. under e I. now rewrite sum_mul_l. Qed.
Lemma mean_scale l c F : mean l (fun h => c * F h) = c * mean l F.
Proof. unfold mean. under e I. lra. Qed.
