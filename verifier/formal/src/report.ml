(* The bounds of an accepted certificate, under the keys of `verify --json`. A cost is turned round here alone. *)
open Checker

type value = Text of string | Count of int | Flag of bool | Nothing

let exact c = Q.make c.qnum c.qden
let fraction c = Text (Z.to_string (Q.num c) ^ "/" ^ Z.to_string (Q.den c))
let optional = function Some c -> fraction c | None -> Nothing

let formula_text f coefficients =
  let term i c =
    let power = i - f.growth and size = Q.to_string (Q.abs c) in
    let factor =
      match f.clock_of with
      | Harmonic when power > 0 -> Printf.sprintf "N^(-%d)" power
      | Harmonic -> if power = -1 then "N" else Printf.sprintf "N^%d" (-power)
      | Geometric gamma ->
        Printf.sprintf "(%s)^%s" (Q.to_string (exact gamma)) (if power = 1 then "N" else Printf.sprintf "(%d*N)" power)
    in
    (Q.sign c, if power = 0 then size else if size = "1" then factor else size ^ "*" ^ factor)
  in
  match List.filter (fun (sign, _) -> sign <> 0) (List.mapi term coefficients) with
  | [] -> "0"
  | (sign, first) :: rest ->
      let later (sign, term) = (if sign < 0 then " - " else " + ") ^ term in
      String.concat "" ((if sign < 0 then "-" else "") :: first :: List.map later rest)

(* The limit of a formula over N^power, for a power of 0 or 1, if that is finite. *)
let limit f coefficients power =
  let leading = if f.clock_of = Harmonic then f.growth - power else f.growth in
  if List.exists (fun c -> Q.sign c <> 0) (List.filteri (fun i _ -> i < leading) coefficients) then None
  else if leading < 0 || leading + power <> f.growth then Some Q.zero
  else Some (Option.value (List.nth_opt coefficients leading) ~default:Q.zero)

let bounds is_cost claim =
  let turned c = if is_cost then Q.neg (exact c) else exact c in
  match claim with
  | Interval (reached, proved) ->
      let reached = optional (Option.map turned reached) and proved = fraction (turned proved) in
      if is_cost then [ ("lower", proved); ("upper", reached) ] else [ ("lower", reached); ("upper", proved) ]
  | AllRounds (reached, proved) ->
      let sides = ("", proved) :: Option.to_list (Option.map (fun f -> ("strategy_", f)) reached) in
      let limit_of f = limit f (List.map turned f.coefficients) in
      let are_finite power = List.for_all (fun (_, f) -> limit_of f power <> None) sides in
      let has_average = Option.is_some reached && are_finite 1 && not (are_finite 0) in
      sides |> List.concat_map (fun (prefix, f) ->
          [ (prefix ^ "from", Count f.from);
            (prefix ^ "formula", Text (formula_text f (List.map turned f.coefficients)));
            (prefix ^ "limit", optional (limit_of f 0)) ]
          @ if has_average then [ (prefix ^ "average", optional (limit_of f 1)) ] else [])

let figures statement claim figure =
  match (Option.map exact figure, statement, claim) with
  | None, _, _ -> []
  | Some e, MagicTest _, Interval (_, upper) ->
      [ ("type_i", fraction e); ("type_ii_upper", fraction (Q.sub (exact upper) e)) ]
  | Some e, (Protocol (_, _, Some target, _) | Biseparable (_, _, Some target, _)), _ ->
      [ ((match target.target_state with Operator _ -> "type_ii_if_positive" | _ -> "type_ii"), fraction e) ]
  | Some _, _, _ -> []

let hex bytes =
  String.concat "" (List.init (String.length bytes) (fun i -> Printf.sprintf "%02x" (Char.code bytes.[i])))

let fields (c : Decode.certificate) figure =
  [ ("statement", Text (Syntax.statement c.statement)); ("claim", Text (Syntax.claim c.claim)) ]
  @ (if c.is_cost then [ ("sense", Text "min") ] else [])
  @ bounds c.is_cost c.claim @ figures c.statement c.claim figure
  @ [ ("sha256", Text (hex c.sha256)) ]

(* In ASCII, with JSON's escapes. A name that is not UTF-8 is taken byte by byte. *)
let escaped text =
  let unit = Printf.sprintf "\\u%04x" in
  let one point =
    if point = Char.code '"' || point = Char.code '\\' then Printf.sprintf "\\%c" (Char.chr point)
    else if 32 <= point && point < 127 then String.make 1 (Char.chr point)
    else if point < 0x10000 then unit point
    else unit (0xd7c0 + (point lsr 10)) ^ unit (0xdc00 + (point land 1023))
  in
  let bytes () = List.init (String.length text) (fun i -> Char.code text.[i]) in
  String.concat "" (Cbor.map one (match Cbor.code_points text with Some points -> points | None -> bytes ()))

let plain = function
  | Text text -> escaped text
  | Count n -> string_of_int n
  | Flag b -> string_of_bool b
  | Nothing -> "null"

let json fields =
  let field (key, value) =
    Printf.sprintf "\"%s\":%s" key (match value with Text _ -> "\"" ^ plain value ^ "\"" | _ -> plain value) in
  "{" ^ String.concat "," (List.map field fields) ^ "}"

let lines fields =
  let line = function _, Nothing -> "" | key, value -> "\n  " ^ key ^ " = " ^ plain value in
  String.concat "" (List.map line fields)
