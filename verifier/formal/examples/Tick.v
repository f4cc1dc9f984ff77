(** The certificate with the SHA-256 acb301bf9a38a2de1991f24ecbee4b2676bc576d345e1b7915f85af764ef1171, as a theorem.
    Written by verify-formal --coq. *)
From Seqbound Require Import Library Claims.
Local Open Scope nat_scope.

Definition the_statement : statement :=
  (OneTick false 2 (Some 3)).

Definition the_claim : claim :=
  (Interval (Some (8 # 27)) (8 # 27)).

From Seqbound Require Import Check Soundness.
Local Open Scope nat_scope.

Definition the_argument : argument :=
  (OfModel (ModelProof (Tables [[[(0, ((Node 0 (Const (-1 # 3)) (Const (1 # 1))), p0))]; [(0, ((Node 1 (Const (-2 # 3))
  (Const (1 # 1))), p0))]; [(0, ((Node 2 p0 (Const (1 # 1))), p0))]; [(0, ((Node 3 (Const (-1 # 3)) (Const (1 # 1))),
  p0))]]; [[(0, ((Const (1 # 1)), p0))]; [(0, ((Node 0 p0 (Const (1 # 1))), p0))]; [(0, ((Node 1 p0 (Const (1 # 1))),
  p0))]; [(0, ((Node 2 p0 (Const (1 # 1))), p0))]; [(0, ((Node 3 p0 (Const (1 # 1))), p0))]]] [(Gram (1 # 12582912)
  [[(14646168)%Z; (6361655)%Z; (-2545611)%Z; (-804993)%Z]; [(3756609)%Z; (68994)%Z; (80763)%Z]; [(3063846)%Z;
  (948177)%Z]; [(1790121)%Z]]); (Gram (1 # 12582912) [[(5326598)%Z; (1906197)%Z; (3654444)%Z; (3177435)%Z];
  [(4165263)%Z; (785385)%Z; (-1431900)%Z]; [(3133464)%Z; (3108675)%Z]; [(5457741)%Z]]); (Gram (1 # 226492416)
  [[(40097722)%Z; (-7186398)%Z; (7644636)%Z; (-39944178)%Z; (-20273607)%Z]; [(37138608)%Z; (30633660)%Z; (-11853864)%Z;
  (-12491145)%Z]; [(74974734)%Z; (-45776232)%Z; (-20498049)%Z]; [(65718648)%Z; (29344032)%Z]; [(39024450)%Z]]); (Gram (1
  # 12582912) [[(4855727)%Z; (-3126194)%Z; (-3629512)%Z; (-2988878)%Z; (-988583)%Z]; [(6039126)%Z; (6447288)%Z;
  (-204330)%Z; (563865)%Z]; [(8479917)%Z; (-595260)%Z; (1025037)%Z]; [(3409854)%Z; (446979)%Z]; [(3897087)%Z]]); (Gram
  (1 # 4194304) [[(829027)%Z; (663337)%Z; (169159)%Z; (358724)%Z]; [(1046754)%Z; (306198)%Z; (877090)%Z]; [(1226176)%Z;
  (236492)%Z]; [(1384469)%Z]]); (Gram (1 # 4194304) [[(755000)%Z; (263162)%Z; (-165975)%Z; (295740)%Z]; [(851341)%Z;
  (-284682)%Z; (-671776)%Z]; [(1136618)%Z; (193772)%Z]; [(1384469)%Z]])] false) [] [] [] (ByPieces (8 # 27) (Step 0
  [(Some [(Witness None [(Block [0] 0 0); (Block [1] 0 1); (Block [2] 1 2); (Block [3] 1 3); (Block [4] 0 4); (Block [5]
  0 5)] [])])]) [[(Piece [] [] (Node 0 (Node 1 (Node 2 (Node 3 p0 (Node 3 (Node 5 p0 (Const (1 # 1))) (Node 5 p0 (Const
  (-1 # 1))))) (Node 3 (Node 5 p0 (Const (1 # 1))) (Node 5 p0 (Const (-1 # 1))))) (Node 2 (Node 3 (Node 4 p0 (Const (1 #
  1))) (Node 4 p0 (Const (-1 # 1)))) (Node 4 (Node 5 p0 (Const (-1 # 1))) (Const (-1 # 1))))) (Node 0 (Node 1 (Node 2
  (Node 4 p0 (Const (1 # 1))) (Node 5 p0 (Const (-1 # 1)))) (Node 4 p0 (Const (-1 # 1)))) (Node 4 p0 (Const (-1 # 1)))))
  (Step 0 [(Some [(Witness None [] [])])]))]; [(Piece [] [] (Node 0 (Node 1 (Node 2 (Node 3 (Node 4 (Node 5 p0 (Const (1
  # 1))) (Const (1 # 1))) (Node 5 p0 (Const (-1 # 1)))) (Node 5 p0 (Const (-1 # 1)))) (Node 4 p0 (Const (-1 # 1))))
  (Node 4 p0 (Const (-1 # 1)))) (Step 0 [(Some [(Witness None [] [])])]))]; [(Piece [] [] p0 Finished)]])) (Some
  (Strategy [(1 # 3); (2 # 3); (0 # 1); (1 # 3)] [] None)) None).

Theorem certified : Claims.claim_true the_statement the_claim.
Proof. eapply (soundness the_statement the_claim the_argument). vm_compute. reflexivity. Qed.

Print Assumptions certified.
