(* SHA-256 (FIPS 180-4). It names a certificate and detects damage, and is never a reason to accept. *)

let primes =
  let is_prime n = List.for_all (fun d -> n mod d <> 0) (List.init (n - 2) (( + ) 2)) in
  Array.of_list (List.filter is_prime (List.init 310 (( + ) 2)))

(* The first 32 bits of the fractional part of a root. *)
let fraction degree prime = Z.to_int (Z.extract (Z.root (Z.shift_left (Z.of_int prime) (32 * degree)) degree) 0 32)
let constants = Array.map (fraction 3) primes
let word x = x land 0xffffffff
let rotate x n = word ((x lsr n) lor (x lsl (32 - n)))

let digest message =
  let length = String.length message in
  let padded = Bytes.make ((length + 72) / 64 * 64) '\000' in
  Bytes.blit_string message 0 padded 0 length;
  Bytes.set padded length '\128';
  Bytes.set_int64_be padded (Bytes.length padded - 8) (Int64.of_int (8 * length));
  let hash = Array.init 8 (fun i -> fraction 2 primes.(i)) and w = Array.make 64 0 in
  let rec rounds t a b c d e f g h =
    if t = 64 then List.iteri (fun i x -> hash.(i) <- word (hash.(i) + x)) [ a; b; c; d; e; f; g; h ]
    else
      let choice = (e land f) lxor (lnot e land g) and majority = (a land b) lxor (a land c) lxor (b land c) in
      let first = h + (rotate e 6 lxor rotate e 11 lxor rotate e 25) + choice + constants.(t) + w.(t) in
      let second = (rotate a 2 lxor rotate a 13 lxor rotate a 22) + majority in
      rounds (t + 1) (word (first + second)) a b c (word (d + first)) e f g
  in
  for block = 0 to (Bytes.length padded / 64) - 1 do
    for t = 0 to 63 do
      w.(t) <-
        word
          (if t < 16 then Int32.to_int (Bytes.get_int32_be padded ((64 * block) + (4 * t)))
           else
             let x = w.(t - 15) and y = w.(t - 2) in
             w.(t - 16) + (rotate x 7 lxor rotate x 18 lxor (x lsr 3)) + w.(t - 7) +
               (rotate y 17 lxor rotate y 19 lxor (y lsr 10)))
    done;
    rounds 0 hash.(0) hash.(1) hash.(2) hash.(3) hash.(4) hash.(5) hash.(6) hash.(7)
  done;
  String.init 32 (fun i -> Char.chr ((hash.(i / 4) lsr (24 - (8 * (i mod 4)))) land 255))
