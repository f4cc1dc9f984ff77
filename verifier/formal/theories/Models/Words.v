(** The probabilities of words. The event of a block is that the automaton has emitted the word so far. *)
From Seqbound Require Import Library.
From Seqbound Require Export Blocks.

Definition one_block (kinds : nat) (does : nat -> nat * nat) (ending : list flow) (order : list nat) : system := {|
  blocks := 1; first_weight := fun _ => 1%Q; kinds := kinds; inflow := fun i _ => [(1%Q, O, [does i])];
  gains := fun _ => [];
  endings := fun _ => ending; order := order; system_discount := 1; groups := [[O]] |}.

Definition tick_system : system := one_block 1 (fun _ => (O, O)) [(1%Q, O, []); (inject_Z (-1), O, [(O, O)])] [O].

(** There is a kind of round for each input and output that occur together. *)
Definition sequence_system (a : automata) (w : history) : system :=
  let key_of e := [fst e; snd e] in
  let spelled := map key_of w in
  let used := filter (fun k => if in_dec key_dec k spelled then true else false)
    (map key_of (list_prod (seq 0 (inputs a)) (seq 0 (outputs a)))) in
  one_block (length used) (fun i => let k :=
    nth i used [] in (nth 0 k O, nth 1 k O)) [(1%Q, O, [nth (length w - 1) w (O, O)])]
            (map (fun k => index_of k used) spelled).

Definition longest (terms : list (Q * history)) : nat := list_max (map (fun t => length (snd t)) terms).

(** Each term has a block of its own, which is cashed in when its word ends. *)
Definition sum_system (terms : list (Q * history)) : system :=
  let word n := snd (nth n terms (0%Q, [])) in
  let all := seq 0 (length terms) in {|
  blocks := length terms; first_weight := fun _ => 1%Q; kinds := longest terms;
  inflow := fun k n => if (S k <? length (word n))%nat then [(1%Q, n, [nth k (word n) (O, O)])] else [];
  gains := fun k => flat_map (fun n => if (S k =? length (word n))%nat
    then [(fst (nth n terms (0%Q, [])), n, [nth k (word n) (O, O)])] else []) all;
  endings := fun _ => []; order := seq 0 (longest terms); system_discount := 1; groups := map (fun n => [n]) all |}.

Definition word_fits (a : automata) (w : history) : bool := negb (empty w) && forallb (followed a false) w.

Lemma chance_at_most_1 a chance w : lawful a chance -> (forall e, In e w -> followed a false e = true) -> chance w <= 1.
Proof.
  intros [Nil Pos Split]. induction w as [|[y b] w IH] using rev_ind; intros F; [lra|].
  eapply Rle_trans; [|apply IH; auto with datatypes]. destruct (andb_prop _ _ (F (y, b) ltac:(auto with datatypes))).
  cbn in *. nats.
  rewrite <- (Split w y) by easy. apply (sum_term_le _ (fun b => chance (w ++ [(y, b)]))); [easy|in_range].
Qed.

Lemma firstn_snoc {A} (l : list A) d : forall k, (k < length l)%nat -> firstn k l ++ [nth k l d] = firstn (S k) l.
Proof. induction l; intros [|k] K; cbn [length] in K; try easy. cbn [firstn nth app]. f_equal. apply IHl. lia. Qed.

Lemma prefix_at_most_1 a chance w k : lawful a chance -> forallb (followed a false) w = true ->
  chance (firstn k w) <= 1.
Proof. intros L F. apply (chance_at_most_1 _ _ _ L). intros e I. apply (forallb_in _ _ _ F).
  rewrite <- (firstn_skipn k w). auto with datatypes. Qed.

Ltac one_flow := rewrite ?mean_mix, ?sum_cons, ?sum_nil; cbn [fst snd]; reals.

Lemma one_block_mean n does ending order w :
  (forall k, (k < length w)%nat -> does (cyclic order O k) = nth k w (O, O)) ->
  forall k F, (k <= length w)%nat -> mean (histories (one_block n does ending order) k O) F = F (firstn k w).
Proof.
  intros D. induction k; intros F K; cbn [histories one_block inflow first_weight Blocks.order];
    [unfold mean; one_flow; cbn; lra|].
  one_flow. rewrite IHk, D, firstn_snoc by lia. lra.
Qed.

Lemma one_block_total n does ending order N chance :
  system_total (one_block n does ending order) N chance = mean
    (mix (histories (one_block n does ending order) (N - 1)) ending) chance.
Proof. unfold system_total. cbn [one_block gains endings system_discount].
  rewrite sum_zero; [rewrite Q2R_1, pow1; lra|]. intros. one_flow. lra. Qed.

Section Words.
Variables (rounds : option nat) (N : nat).
Hypothesis Allowed : allowed rounds N.

Definition derived_for (a : automata) (tick : bool) (sys : system) : Prop :=
  well_formed (model_of rounds (block_system sys (device_of a tick))) = true /\ system_fits a tick sys = true.
Definition faithful_system (a : automata) (tick : bool) (sys : system) : (R -> Prop) -> Prop :=
  faithful (model_of rounds (block_system sys (device_of a tick))) (system_facts sys (device_of a tick)) N.

Theorem tick_faithful q d : let a := Automata q d 1 2 in derived_for a true tick_system ->
  faithful_system a true tick_system (words_totals a [(1%Q, one_tick N)]).
Proof.
  intros a [wf fits]. apply system_faithful; auto. intros chance L.
  assert (M : forall k F, mean (histories tick_system k O) F = F (repeat (O, O) k)).
  { intros. unfold tick_system. rewrite (one_block_mean _ _ _ _ (repeat (O, O) k)), firstn_all2; rewrite ?repeat_length;
      auto. intros. now rewrite nth_repeat. }
  split.
  - unfold tick_system. rewrite one_block_total. fold tick_system. one_flow.
    rewrite !M, app_nil_r, <- (chance_split _ _ L _ O) at 1 by (cbn; lia).
    cbn [a outputs seq]. unfold one_tick. one_flow. lra.
  - intros k g _ [<-|[]]. one_flow. rewrite M, Rplus_0_r. apply (chance_at_most_1 _ _ _ L). now intros e ->%repeat_spec.
Qed.

Theorem sequence_faithful a w : N = length w -> word_fits a w = true -> derived_for a false (sequence_system a w) ->
  faithful_system a false (sequence_system a w) (words_totals a [(1%Q, w)]).
Proof.
  intros E [_ F]%andb_prop [wf fits]. apply system_faithful; try easy. intros chance L. destruct Allowed as [Pos _].
  assert (M : forall k G, (k <= length w)%nat -> mean (histories (sequence_system a w) k O) G = G (firstn k w)).
  { apply one_block_mean. intros k K. unfold cyclic.
    rewrite !map_length, Nat.mod_small, map_map, (nth_map_in _ _ _ (O, O)) by easy. cbn zeta.
    pose proof (nth_In w (O, O) K) as I. destruct (nth k w _) as [y b].
    rewrite (fun l I => proj2 (index_of_in _ l I)); [easy|]. apply filter_In. split.
    - apply (in_map (fun e => [fst e; snd e])). destruct (andb_prop _ _ (forallb_in _ _ _ F I)). cbn in *.
      apply in_prod; in_range.
    - destruct in_dec as [|[]]; [easy|]. now apply (in_map (fun e => [fst e; snd e])). }
  split.
  - etransitivity; [apply one_block_total|]. one_flow. fold (sequence_system a w).
    rewrite M, E, firstn_snoc, firstn_all2 by lia. lra.
  - intros k g K [<-|[]]. one_flow. rewrite M, Rplus_0_r by lia. now apply (prefix_at_most_1 a).
Qed.

Theorem sum_faithful a terms : N = longest terms -> forallb (fun t => word_fits a (snd t)) terms = true ->
  derived_for a false (sum_system terms) ->
  faithful_system a false (sum_system terms) (words_totals a terms).
Proof.
  intros E F [wf fits]. apply system_faithful; try easy. intros chance L.
  set (word := fun n => snd (nth n terms (0%Q, []))).
  assert (Kind : forall k, (k < N)%nat -> cyclic (seq 0 (longest terms)) O k = k).
  { intros. unfold cyclic. now rewrite seq_length, Nat.mod_small, seq_nth by lia. }
  assert (Word : forall n, In n (seq 0 (length terms)) -> (0 < length (word n) <= N)%nat /\
    forallb (followed a false) (word n) = true).
  { intros n [_ I%(nth_In terms (0%Q, []))]%in_seq. destruct (andb_prop _ _ (forallb_in _ _ _ F I)) as [A B].
    fold (word n) in A, B.
    split; [split; [destruct (word n); [easy|cbn; lia]|]|easy]. rewrite E.
    pose proof (proj1 (list_max_le _ _) (le_n (longest terms))) as M. rewrite Forall_map, Forall_forall in M.
    now apply M. }
  assert (M : forall n k G, (0 < length (word n))%nat -> (k < N)%nat ->
    mean (histories (sum_system terms) k n) G = if (k <? length (word n))%nat then G (firstn k (word n)) else 0).
  { intros n. induction k; intros G W K; cbn [histories sum_system inflow first_weight order];
      [compare_nats; unfold mean; one_flow; cbn; lra|].
    rewrite Kind by lia. fold (word n). compare_nats; one_flow; [|easy]. rewrite IHk by lia. compare_nats.
    rewrite firstn_snoc by lia. lra. }
  split.
  - unfold system_total. cbn [sum_system gains endings system_discount order].
    rewrite (mean_mix _ []), sum_nil, Rmult_0_r, Rplus_0_r, Q2R_1.
    erewrite sum_ext by (intros k K; rewrite pow1, Rmult_1_l, Kind, mean_mix by in_range; apply sum_flat_map).
    rewrite sum_swap, (sum_nth terms (0%Q, [])). under n I. fold (word n). destruct (Word n I) as [W _].
    rewrite (sum_single _ (length (word n) - 1)); intros; try lia; compare_nats; one_flow; [|easy].
    fold (sum_system terms).
    rewrite M by lia. compare_nats. rewrite firstn_snoc, firstn_all2 by lia. lra.
  - intros k g K (n & <- & []%Word)%in_map_iff. one_flow. rewrite M, Rplus_0_r by lia.
    destruct Nat.ltb; [now apply (prefix_at_most_1 a)|lra].
Qed.
End Words.
