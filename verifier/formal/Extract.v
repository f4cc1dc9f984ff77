(** The extraction of [check] to OCaml. These lines and src/native.ml are trusted: each names the OCaml function that
    stands in for one of Coq's. *)
From Coq Require Import Extraction ExtrOcamlBasic Arith ZArith.
From Seqbound Require Check.

Extract Inductive nat => "int" ["0" "Native.succ"] "(fun zero succ n -> if n = 0 then zero () else succ (n - 1))".
Extract Inlined Constant Init.Nat.add => "Native.plus".
Extract Inlined Constant Init.Nat.mul => "Native.times".
Extract Inlined Constant Init.Nat.sub => "Native.minus".
Extract Inlined Constant Nat.add => "Native.plus".
Extract Inlined Constant Nat.mul => "Native.times".
Extract Inlined Constant Nat.sub => "Native.minus".
Extract Inlined Constant Nat.div => "Native.quotient".
Extract Inlined Constant Nat.modulo => "Native.remainder".
Extract Inlined Constant Nat.eqb => "Native.same".
Extract Inlined Constant Nat.eq_dec => "Native.same".
Extract Inlined Constant Nat.leb => "Native.at_most".
Extract Inlined Constant Nat.ltb => "Native.less".

Extract Inductive positive => "Native.big" ["Native.twice_plus_one" "Native.twice" "Native.one"] "Native.on_positive".
Extract Inductive Z => "Native.big" ["Native.zero" "" "Native.neg"] "Native.on_integer".
Extract Inlined Constant Pos.mul => "Native.mul".
Extract Inlined Constant Pos.eqb => "Native.equal".
Extract Inlined Constant Z.add => "Native.add".
Extract Inlined Constant Z.sub => "Native.sub".
Extract Inlined Constant Z.mul => "Native.mul".
Extract Inlined Constant Z.opp => "Native.neg".
Extract Inlined Constant Z.abs => "Native.abs".
Extract Inlined Constant Z.max => "Native.max".
Extract Inlined Constant Z.div => "Native.div".
Extract Inlined Constant Z.gcd => "Native.gcd".
Extract Inlined Constant Z.pow => "Native.pow".
Extract Inlined Constant Z.sqrt => "Native.sqrt".
Extract Inlined Constant Z.log2 => "Native.log2".
Extract Inlined Constant Z.eqb => "Native.equal".
Extract Inlined Constant Z.leb => "Native.leq".
Extract Inlined Constant Z.ltb => "Native.lt".
Extract Inlined Constant Z.of_nat => "Native.of_int".

Extraction "checker.ml" Check.check.
