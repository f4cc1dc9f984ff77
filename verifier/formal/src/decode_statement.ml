(* The statement of a file, in the terms of theories/Meaning. The checker tests its tables, so only spelling, names
   and sizes are tested here. *)
open Checker
open Cbor

let is_ascending compare l = List.sort_uniq compare l = l

let number item =
  let integer text =
    let digits = if String.starts_with ~prefix:"-" text then String.sub text 1 (String.length text - 1) else text in
    let is_decimal = digits <> "" && String.for_all (fun c -> '0' <= c && c <= '9') digits in
    let is_plain = is_decimal && (text = "0" || digits.[0] <> '0') in
    require is_plain "a number is not written in plain decimal digits";
    Z.of_string text
  in
  let qnum, qden, is_canonical =
    match item with
    | Int n -> (n, Z.one, Z.fits_int64 n)
    | Text text -> (
        match map integer (String.split_on_char '/' text) with
        | [ n ] -> (n, Z.one, not (Z.fits_int64 n))
        | [ p; q ] -> (p, q, Z.gt q Z.one && Z.equal (Z.gcd p q) Z.one)
        | _ -> expected "a number")
    | _ -> expected "a number"
  in
  require is_canonical "a number does not have its one spelling";
  { qnum; qden }

let numbers = list number
let complex = pair number number
let rows = list (list complex)

let polynomial item =
  let terms = list (pair number (list (pair u32 u32))) item in
  require (is_ascending compare (map snd terms)) "a polynomial's monomials are repeated or out of order";
  terms |> List.iter (fun (c, powers) ->
      require (Z.sign c.qnum <> 0) "a polynomial has a zero coefficient";
      require (is_ascending Int.compare (map fst powers)) "a monomial's variables are repeated or out of order";
      require (List.for_all (fun (_, e) -> e > 0) powers) "a monomial has a zero exponent";
      ignore (within "degree" 10_000 (List.fold_left (fun sum (_, e) -> sum + e) 0 powers)));
  terms

let rounds = function
  | Int n when Z.sign n >= 0 -> within "rounds" 1_000_000 (Z.to_int (Z.min n (Z.of_int max_int)))
  | _ -> expected "a number of rounds"

let are_names names =
  List.length (List.sort_uniq compare names) = List.length names && List.for_all (fun n -> String.length n <= 256) names

(* The product of some sizes, which must be within the limit on variables. *)
let variables factors =
  within "variables" 10_000 (List.fold_left (fun n factor -> min 10_001 (n * min factor 10_001)) 1 factors)

let is_cost item = match variant item with "max", None -> false | "min", None -> true | _ -> expected "a sense"

let automata f inputs outputs =
  let is_quantum = bool (f "quantum") and d = u32 (f "states") in
  ignore (variables (inputs :: outputs :: d :: d :: (if is_quantum then [ d; d ] else [])));
  { is_quantum; states = d; inputs; outputs }

(* Symbols are numbered in the order of their code points. *)
let symbols item = Option.get (code_points (text item))
let fed f = match optional symbols (f "inputs") with Some fed -> fed | None -> map (fun _ -> 0) (symbols (f "word"))

let spelled inputs outputs f =
  let place alphabet symbol =
    require (List.mem symbol alphabet) "a word has a symbol that is not among the outputs";
    List.length (List.filter (fun other -> other < symbol) alphabet)
  in
  let word = symbols (f "word") in
  require (List.length (fed f) = List.length word) "the inputs and the word differ in length";
  List.rev (List.rev_map2 (fun y b -> (place inputs y, place outputs b)) (fed f) word)

let signal = list (pair u32 number)

let process item later_signals =
  let f = fields "states quantum rounds discount outputs signals start steps last" item in
  let step item =
    let f = fields "transitions rewards payoffs" item in
    { transitions = list (list numbers) (f "transitions"); rewards = numbers (f "rewards");
      payoffs = list numbers (f "payoffs") }
  in
  let signals = list signal (f "signals") in
  let all = signals :: Option.value later_signals ~default:[] in
  let inputs = List.fold_left (List.fold_left (List.fold_left (fun n (y, _) -> max n (y + 1)))) 1 all in
  Coupled
    ( automata f inputs (u32 (f "outputs")),
      { process_discount = number (f "discount"); signals; later_signals; process_start = numbers (f "start");
        process_steps = list step (f "steps"); last_rewards = numbers (f "last") },
      optional rounds (f "rounds") )

let unknown item =
  let f = fields "name domain" item in
  ( text (f "name"),
    match variant (f "domain") with
    | "free", None -> Free
    | "range", Some ends -> let low, high = pair number number ends in Range (low, high)
    | "values", Some values -> Values (numbers values)
    | _ -> expected "a domain" )

let quantity item =
  let two = pair polynomial polynomial in
  match variant item with
  | "root", Some p -> Root (polynomial p)
  | "absolute", Some p -> Absolute (polynomial p)
  | "quotient", Some both -> let a, b = two both in Quotient (a, b)
  | "maximum", Some both -> let a, b = two both in Maximum (a, b)
  | "minimum", Some both -> let a, b = two both in Minimum (a, b)
  | _ -> expected "a derived quantity"

let conditions_of f semidefinites =
  { inequalities = list polynomial (f "inequalities"); equalities = list polynomial (f "equalities"); semidefinites }

let conditions item =
  let f = fields "inequalities equalities semidefinite" item in
  conditions_of f (list (list (list (pair polynomial polynomial))) (f "semidefinite"))

let model item =
  let f = fields "rounds sense discount parameters derived controls state constraints phases schedule ending" item in
  let ending = fields "last_derived last final_derived constraints" (f "ending") in
  let phase item =
    let f = fields "derived constraints next reward" item in
    { of_round = list quantity (f "derived"); phase_conditions = conditions (f "constraints");
      successor = list polynomial (f "next"); phase_reward = polynomial (f "reward") }
  in
  let parameters = list unknown (f "parameters") and controls = list unknown (f "controls") in
  let state = list (fields "name start") (f "state") in
  ignore (variables [ List.length parameters + List.length controls + List.length state ]);
  require (are_names (map fst (parameters @ controls) @ map (fun f -> text (f "name")) state))
    "a variable's name is repeated or too long";
  let explicit =
    { explicit_discount = number (f "discount"); parameters = map snd parameters;
      of_parameters = list quantity (f "derived"); controls = map snd controls;
      initial = map (fun f -> polynomial (f "start")) state; in_every_round = conditions (f "constraints");
      stated_phases = list phase (f "phases"); phase_order = list u32 (f "schedule");
      of_last = list quantity (ending "last_derived"); last_reward = polynomial (ending "last");
      of_final = list quantity (ending "final_derived"); final_conditions = conditions (ending "constraints") }
  in
  (Stated (explicit, optional rounds (f "rounds")), is_cost (f "sense"))

let step =
  let setting item =
    let f = fields "probability measurement next" item in
    { probability = number (f "probability"); measurement = u32 (f "measurement"); outcomes = list numbers (f "next") }
  in
  list (list setting)

let referee item =
  let f = fields "dimension rounds measurements start steps schedule" item in
  let effects item = let f = fields "name effects" item in ignore (text (f "name")); list rows (f "effects") in
  let dimension = u32 (f "dimension") in
  ignore (variables [ dimension; dimension ]);
  ( { dimension; measurements = list effects (f "measurements"); memory_start = numbers (f "start");
      referee_steps = list step (f "steps"); step_order = list u32 (f "schedule") },
    optional rounds (f "rounds") )

let target item =
  let f = fields "state noise white_noise" item in
  let chain item =
    let f = fields "left sites right" item in
    { left_end = list complex (f "left"); sites = list (list (list rows)) (f "sites");
      right_end = list complex (f "right") }
  in
  let target_state =
    match variant (f "state") with
    | "ghz", None -> Ghz
    | "w", None -> W
    | "cluster", None -> Cluster
    | "purified", Some c -> Purified (chain c)
    | "operator", Some c -> Operator (chain c)
    | _ -> expected "a target"
  in
  { target_state; noise = number (f "noise"); white_noise = number (f "white_noise") }

let protocol item =
  let f = fields "referee decision target" item in
  (referee (f "referee"), step (f "decision"), optional target (f "target"))

let region version d item =
  let f = fields "parameters inequalities equalities" item in
  let name = function
    | [ i; j; part ] when i < j -> Printf.sprintf "%s%d%d" (if part = 0 then "re" else "im") i j
    | diagonal -> Printf.sprintf "p%d" (List.hd diagonal)
  in
  let taken = if d = 2 then [ "x"; "y"; "z" ] else map name (free_coordinates d) in
  let more = list unknown (f "parameters") in
  require (are_names (taken @ map fst more)) "a variable's name is repeated or too long";
  require (version > 1 || d <= 3) "a region of mixed states needs dimension 2 or 3";
  Iid (map snd more, conditions_of f [])

let game version item =
  let f = fields "referee scores player ppt" item in
  let r, n = referee (f "referee") in
  let player =
    match variant (f "player") with
    | "adaptive", None -> Adaptive
    | "adaptive_among", Some states -> AdaptiveAmong (list rows states)
    | "iid_mixture", Some states -> IidMixture (list rows states)
    | "iid", Some data -> region version r.dimension data
    | _ -> expected "a player"
  in
  let second item =
    let first, second = pair u32 u32 item in
    require (first >= 2 && second >= 2 && first <= r.dimension && first * second = r.dimension)
      "the parts of a partial transpose do not make up the system";
    second
  in
  Game (r, numbers (f "scores"), player, optional second (f "ppt"), n)

(* The statement, and whether it is about a cost. *)
let statement version item =
  match variant item with
  | "tick", Some data ->
      let f = fields "states quantum length" data in
      let a = automata f 1 1 in
      (OneTick (a.is_quantum, a.states, optional rounds (f "length")), false)
  | "sequence", Some data ->
      let f = fields "states quantum word inputs" data in
      let inputs = List.sort_uniq compare (fed f) and outputs = List.sort_uniq compare (symbols (f "word")) in
      (Sequence (automata f (List.length inputs) (List.length outputs), spelled inputs outputs f), false)
  | "sum", Some data ->
      let f = fields "states quantum outputs terms" data in
      let terms = list (fields "weight word inputs") (f "terms") and outputs = symbols (f "outputs") in
      require (List.length (List.sort_uniq compare (map (fun f -> f "inputs" = Null) terms)) = 1)
        "a sum needs terms, of which all have inputs or none has";
      require (is_ascending compare outputs) "the outputs of a sum are repeated or out of order";
      let inputs = List.sort_uniq compare (List.concat_map fed terms) in
      let term f = (number (f "weight"), spelled inputs outputs f) in
      (Sum (automata f (List.length inputs) (List.length outputs), map term terms), false)
  | "process", Some data -> (process data None, false)
  | "pomdp", Some data when version >= 3 ->
      let f = fields "process sense signals" data in
      (process (f "process") (Some (list (list signal) (f "signals"))), is_cost (f "sense"))
  | "model", Some data -> model data
  | "protocol", Some data -> let (r, n), decision, target = protocol data in (Protocol (r, decision, target, n), false)
  | "biseparable", Some data when version >= 3 ->
      let (r, n), decision, target = protocol data in
      let n = Option.value n ~default:0 in
      ignore (within "side" 2000
        (List.fold_left (fun side _ -> min 2001 (side * r.dimension)) 2 (List.init (min n 11) Fun.id)));
      (Biseparable (r, decision, target, n), false)
  | "game", Some data -> (game version data, false)
  | "magic", Some data ->
      let f = fields "rounds delta all_facets povms" data in
      let margin = number (f "delta") and povms = list (list rows) (f "povms") in
      (MagicTest ({ margin; all_facets = bool (f "all_facets"); povms }, rounds (f "rounds")), false)
  | _ -> expected (Printf.sprintf "a statement of version %d" version)

let check_names statement item =
  let f = fields "memory process signals answers" item in
  let sizes =
    match statement with
    | Protocol (r, _, _, _) | Biseparable (r, _, _, _) | Game (r, _, _, _, _) -> [ List.length r.memory_start; 0; 0; 0 ]
    | Coupled (a, p, _) -> [ 0; List.length p.signals; a.inputs; a.outputs ]
    | _ -> [ 0; 0; 0; 0 ]
  in
  let fits key size = let names = list text (f key) in names = [] || (List.length names = size && are_names names) in
  require (List.for_all2 fits [ "memory"; "process"; "signals"; "answers" ] sizes)
    "a list of names does not fit the statement"
