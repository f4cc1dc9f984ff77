(* The arithmetic that stands in for Coq's. Natural numbers are machine integers that fail rather than wrap, and
   integers are Zarith's. Division by 0, and the root and the logarithm of a negative number, give what Coq's do. *)

exception Overflow

let plus a b = let sum = a + b in if sum < 0 then raise Overflow else sum
let succ a = plus a 1
let times a b = if a lor b < 0x7fffffff || a = 0 || b <= max_int / a then a * b else raise Overflow
let minus a b = if a < b then 0 else a - b
let quotient a b = if b = 0 then 0 else a / b
let remainder a b = if b = 0 then a else a mod b
let same (a : int) b = a = b
let at_most (a : int) b = a <= b
let less (a : int) b = a < b

type big = Z.t

let zero = Z.zero
let one = Z.one
let twice a = Z.add a a
let twice_plus_one a = Z.succ (twice a)

let on_positive odd even is_one p =
  if Z.equal p one then is_one () else if Z.is_odd p then odd (Z.shift_right p 1) else even (Z.shift_right p 1)

let on_integer is_zero positive negative z =
  match Z.sign z with 0 -> is_zero () | 1 -> positive z | _ -> negative (Z.neg z)

let add = Z.add
let sub = Z.sub
let mul = Z.mul
let neg = Z.neg
let abs = Z.abs
let max = Z.max
let gcd = Z.gcd
let leq = Z.leq
let lt = Z.lt
let of_int = Z.of_int
let equal a b = a == b || Z.equal a b
let div a b = if equal b zero then zero else Z.fdiv a b
let pow a n = if Z.sign n < 0 then zero else Z.pow a (Z.to_int n)
let sqrt a = if Z.sign a < 0 then zero else Z.sqrt a
let log2 a = if Z.sign a <= 0 then zero else of_int (Z.log2 a)
