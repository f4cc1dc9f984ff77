(* The plain CBOR of a certificate, and the ways to take an item apart. Each value has one spelling. *)

type t = Int of Z.t | Bytes of string | Text of string | Array of t list | Map of
  (string * t) list | Bool of bool | Null

exception Malformed of string
exception Limit of string

let require holds why = if not holds then raise (Malformed why)
let within what limit size = if size > limit then raise (Limit (Printf.sprintf "past the %s limit of %d" what limit))
  else size

(* Lists may be too long for the stack. *)
let map f l = List.rev (List.rev_map f l)

(* The code points of a text, unless it is not UTF-8. *)
let code_points text =
  let byte i = if i < String.length text then Char.code text.[i] else 0 in
  let rec from i points =
    if i = String.length text then Some (List.rev points)
    else if byte i < 0x80 then from (i + 1) (byte i :: points)
    else
      let more, least = if byte i < 0xe0 then (1, 0x80) else if byte i < 0xf0 then (2, 0x800) else (3, 0x10000) in
      let tail = List.init more (fun k -> byte (i + 1 + k)) in
      let point = List.fold_left (fun point b -> (point lsl 6) lor (b land 63)) (byte i land (63 lsr more)) tail in
      let is_sound = byte i >= 0xc0 && byte i < 0xf8 && List.for_all (fun b -> b lsr 6 = 2) tail in
      if is_sound && point >= least && Uchar.is_valid point then from (i + 1 + more) (point :: points) else None
  in
  from 0 []

let read bytes =
  let at = ref 0 and items = ref 0 in
  let size n =
    require (Z.leq n (Z.of_int (String.length bytes - !at))) "it is truncated";
    Z.to_int n
  in
  let take n =
    let n = size n in
    at := !at + n;
    String.sub bytes (!at - n) n
  in
  let argument small =
    if small < 24 then Z.of_int small
    else
      let width = 1 lsl (small - 24) in
      let n = String.fold_left (fun n c -> Z.add (Z.shift_left n 8) (Z.of_int (Char.code c))) Z.zero
        (take (Z.of_int width)) in
      require (Z.geq n (Z.of_int (if width = 1 then 24 else 1 lsl (4 * width))))
        "the encoding is not the canonical one";
      n
  in
  let rec several : 'a. int -> (unit -> 'a) -> 'a list -> 'a list =
   fun n one so_far -> if n = 0 then List.rev so_far else several (n - 1) one (one () :: so_far)
  in
  let rec item depth =
    items := within "items" 50_000_000 (!items + 1);
    let inner () = item (within "nesting" 100 (depth + 1)) and head = Char.code (take Z.one).[0] in
    match (head lsr 5, head land 31) with
    | 7, 20 -> Bool false
    | 7, 21 -> Bool true
    | 7, 22 -> Null
    | major, small when major > 5 || small > 27 ->
      raise (Malformed "it has a tag, a float, an indefinite length or a reserved CBOR code")
    | 0, small -> Int (argument small)
    | 1, small -> Int (Z.lognot (argument small))
    | 2, small -> Bytes (take (argument small))
    | 3, small ->
        let text = take (argument small) in
        ignore (within "digits" 100_000 (String.length text));
        require (String.for_all (fun c -> c < '\128') text || code_points text <> None) "it has text that is not UTF-8";
        Text text
    | 4, small -> Array (several (size (argument small)) inner [])
    | _, small ->
        let entry () = match inner () with Text key -> (key, inner ()) | _ -> raise (Malformed "a key is not text") in
        Map (several (size (argument small)) entry [])
  in
  let whole = item 1 in
  require (!at = String.length bytes) "it has trailing bytes";
  whole

let expected what = raise (Malformed ("expected " ^ what))
let text = function Text text -> text | _ -> expected "text"
let bytes = function Bytes bytes -> bytes | _ -> expected "a byte string"
let bool = function Bool b -> b | _ -> expected "a boolean"
let list f = function Array items -> map f items | _ -> expected "an array"
let optional f = function Null -> None | item -> Some (f item)
let pair f g = function Array [ a; b ] -> (f a, g b) | _ -> expected "a pair"
let triple f g h = function Array [ a; b; c ] -> (f a, g b, h c) | _ -> expected "a triple"
let u32 = function Int n when Z.sign n >= 0 && Z.numbits n <= 32 -> Z.to_int n | _ ->
  expected "an unsigned 32-bit integer"

(* The fields of a map that has exactly these keys, which are parted by spaces. *)
let fields keys =
  let sorted = List.sort compare (String.split_on_char ' ' keys) in
  function
  | Map entries when List.sort compare (map fst entries) = sorted -> fun key -> List.assoc key entries
  | _ -> expected ("a map with the keys: " ^ keys)

(* The name of a variant, and its data if it has any. *)
let variant = function Text name -> (name, None) | Map [ (name, data) ] -> (name, Some data) | _ -> expected "a variant"
