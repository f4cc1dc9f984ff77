(** The meanings are not empty: from the definitions alone, and without the checker, an automaton, an instrument and a
    product state have their known values. *)
From Seqbound Require Import Library Claims.

Ltac expand := cbv -[Rplus Rmult Rminus Ropp Rinv Rdiv IZR Rle sqrt].
Ltac below_2 i := destruct i as [|[|i]]; [| |lia].

(** The automaton waits in state 0 and then in state 1, and leaves each with the probability 2/3, the second with a
    tick. *)
Definition waiting (y σ b τ : nat) : R :=
  match σ, b, τ with
  | 0, 0, 0 | 1, 0, 1 => (1 / 3)%R
  | 0, 0, 1 | 1, 1, 0 => (2 / 3)%R
  | _, _, _ => 0%R
  end%nat.

(** Two states emit 001 with the probability 8/27, which is the most that they can. *)
Example automaton : totals (OneTick false 2 (Some 3%nat)) 3 (8 / 27).
Proof.
  eexists. split; [exists waiting; split; [split|reflexivity]|].
  - intros y [|[|]] [|[|]] [|[|]]; expand; lra.
  - intros y σ _ S. cbn in S. below_2 σ; expand; lra.
  - expand. lra.
Qed.

(** The qubit is turned by the angle whose cosine is 3/5, and then measured. *)
Definition turning (y b : nat) : list matrix :=
  [fun k i => if (k =? b)%nat then real (if (k =? i)%nat then 3 / 5 else if (k =? 0)%nat then - (4 / 5) else 4 / 5)
    else real 0].

(** It emits 01 with the probability cos² sin² = 144/625. *)
Example instrument : totals (OneTick true 2 (Some 2%nat)) 2 (144 / 625).
Proof.
  eexists. split; [exists turning; split; [|reflexivity]|].
  - intros y i j _ I J. cbn in I, J. below_2 i; below_2 j; expand; f_equal; lra.
  - expand. lra.
Qed.

(** A referee measures X on two qubits, and says "entangled" if the outcomes agree. *)
Definition x_effect (sign : Q) : rows := [[(1 # 2, 0); (sign * (1 # 2), 0)]; [(sign * (1 # 2), 0); (1 # 2, 0)]]%Q.
Definition parity : referee_step := [[Setting 1 0 [[1; 0]; [0; 1]]]; [Setting 1 0 [[0; 1]; [1; 0]]]]%Q.
Definition parity_test : statement :=
  Protocol (Referee 2 [[x_effect 1; x_effect (-1)]] [1; 0]%Q [parity] [O]) parity None (Some 2%nat).

(** The pure state 3/5 |0> + 4/5 |1>, in which X has the mean 24/25. *)
Definition tilted : matrix := fun i j => let ket i := if (i =? 0)%nat then 3 / 5 else 4 / 5 in real (ket i * ket j).

Lemma tilted_is_a_state : density (seq 0 2) tilted.
Proof.
  split; [split|expand; lra].
  - intros i j _ _. unfold tilted, conj, real. cbn [Re Im]. f_equal; ring.
  - intros v. pose proof (Rle_0_sqr (3 * Re (v O) + 4 * Re (v 1%nat))).
    pose proof (Rle_0_sqr (3 * Im (v O) + 4 * Im (v 1%nat))).
    unfold Rsqr in *. cbn. lra.
Qed.

(** Two copies of it pass with the probability (1 + (24/25)²)/2. *)
Example product_state : totals parity_test 2 (1201 / 1250).
Proof.
  exists (product_of 2 (fun _ => tilted) 2). split; [|expand; lra]. exists [(1, product_of 2 (fun _ => tilted) 2)].
  split; [|split].
  - constructor; [|constructor]. split; [cbn; lra|]. exists (fun _ => tilted).
    split; [intros; apply tilted_is_a_state|reflexivity].
  - expand. lra.
  - intros i j _ _. cbn [Csum fold_right fst snd]. destruct (product_of _ _ _ i j). expand. f_equal; ring.
Qed.

Print Assumptions automaton.
Print Assumptions instrument.
Print Assumptions product_state.
