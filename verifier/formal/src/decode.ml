(* A whole file. The theorem holds for every argument, so no mistake in reading a proof can make a claim pass. *)
open Checker
open Cbor
open Decode_statement

type certificate = { statement : statement; is_cost : bool; claim : claim; argument : argument; sha256 : string }

(* In halves, so that a long polynomial is not walked once for each term. *)
let rec sum = function
  | [] -> p0
  | [ p ] -> p
  | l ->
      let rec pairs so_far = function p :: q :: l -> pairs (padd p q :: so_far) l | l -> List.rev_append so_far l in
      sum (pairs [] l)

let poly item = sum (map (fun (c, powers) -> scale c (monomial powers)) (polynomial item))
let polys = list poly

let basis item =
  match variant item with
  | "scalars", Some scalars -> list (fun p -> [ (0, (poly p, p0)) ]) scalars
  | "vectors", Some vectors ->
    list (list (fun item -> let row, re, im = triple u32 poly poly item in (row, (re, im)))) vectors
  | _ -> expected "a basis"

(* The common denominator of the entries goes into the scale. *)
let gram item =
  let f = fields "scale upper" item in
  let scale = number (f "scale") and upper = Array.of_list (numbers (f "upper")) in
  let side = within "side" 2000 (Z.to_int (Z.sqrt (Z.of_int (2 * Array.length upper)))) in
  require (side * (side + 1) = 2 * Array.length upper) "a matrix's entries do not fill a triangle";
  let common = Array.fold_left (fun n c -> Z.lcm n c.qden) Z.one upper in
  let entry i j = let c = upper.((i * ((2 * side) - i + 1) / 2) + j) in Z.mul c.qnum (Z.divexact common c.qden) in
  { gram_scale = { scale with qden = Z.mul scale.qden common };
    gram_rows = List.init side (fun i -> List.init (side - i) (entry i)) }

let block item =
  let f = fields "constraints basis gram" item in
  { block_constraints = list u32 (f "constraints"); block_basis = u32 (f "basis"); block_gram = u32 (f "gram") }

let witnesses =
  let divisor item = let f = fields "positive squares" item in (list u32 (f "positive"), list block (f "squares")) in
  let multiple item = let f = fields "equality factor" item in (u32 (f "equality"), poly (f "factor")) in
  list (fun item ->
      let f = fields "divisor squares multiples" item in
      { divisor = optional divisor (f "divisor"); squares = list block (f "squares");
        multiples = list multiple (f "multiples") })

let evidence = optional witnesses

let rec tree item =
  match variant item with
  | "cut", Some data -> let f = fields "cut below above" data in
  Cut (poly (f "cut"), tree (f "below"), tree (f "above"))
  | "each", Some data -> let v, trees = pair u32 (list tree) data in Each (v, trees)
  | "branch", Some data -> let v, first, second = triple u32 tree tree data in Branch (v, first, second)
  | "empty", Some data -> Empty (evidence data)
  | "step", Some data -> let node, shown = pair u32 (list evidence) data in Step (node, shown)
  | "end", None -> Finished
  | _ -> expected "a tree"

let piece item =
  let f = fields "fixed guards value tree" item in
  { piece_fixed = list (pair u32 poly) (f "fixed"); piece_guards = polys (f "guards"); piece_value = poly (f "value");
    piece_tree = tree (f "tree") }

let formula item =
  let f = fields "from clock growth coefficients" item in
  let clock_of =
    match variant (f "clock") with
    | "harmonic", None -> Harmonic
    | "geometric", Some gamma -> Geometric (number gamma)
    | _ -> expected "a clock"
  in
  { from = rounds (f "from"); clock_of; growth = within "degree" 10_000 (u32 (f "growth"));
    coefficients = numbers (f "coefficients") }

let invariants =
  list (fun item ->
      let f = fields "fact base step" item in
      { fact = poly (f "fact"); base_case = witnesses (f "base"); step_case = witnesses (f "step") })

let forward item =
  let f = fields "invariants conclusion" item in
  { forward_invariants = invariants (f "invariants"); conclusion = witnesses (f "conclusion") }

let backward item =
  let f = fields "invariants prefix attachment cycle" item in
  let listed item = let f = fields "value witnesses" item in (poly (f "value"), witnesses (f "witnesses")) in
  let repeated item =
    let f = fields "value step conclusion" item in
    { cycle_poly = poly (f "value"); cycle_step = witnesses (f "step"); cycle_conclusion = witnesses (f "conclusion") }
  in
  { backward_invariants = invariants (f "invariants"); prefix = list listed (f "prefix");
    attachment = witnesses (f "attachment");
    cycle = list repeated (f "cycle") }

let bipartitions item =
  let f = fields "multipliers product" item in
  let multiplier item = let f = fields "scale coordinates" item in (number (f "scale"), numbers (f "coordinates")) in
  let product item =
    let f = fields "part first second" item in
    { part = u32 (f "part"); first_ket = list complex (f "first"); second_ket = list complex (f "second") }
  in
  { multipliers = list multiplier (f "multipliers"); reaching = optional product (f "product") }

let rec case version item =
  match variant item with
  | "split", Some data -> let f = fields "cut below above" data in
  Split (poly (f "cut"), case version (f "below"), case version (f "above"))
  | "pieces", Some data ->
      let f = fields "bound root layers" data in
      ByPieces (number (f "bound"), tree (f "root"), list (list piece) (f "layers"))
  | "direct", Some data -> let f = fields "bound witnesses" data in
  ByDirect (number (f "bound"), witnesses (f "witnesses"))
  | "forward", Some data -> let f = fields "formula positions" data in
  ByForward (formula (f "formula"), list forward (f "positions"))
  | "backward", Some data -> let f = fields "formula positions" data in
  ByBackward (formula (f "formula"), list backward (f "positions"))
  | "augmented", Some data -> ignore (augmented version data); Misplaced
  | "bipartitions", Some data when version >= 3 -> ignore (bipartitions data); Misplaced
  | _ -> expected (Printf.sprintf "a rule of version %d" version)

and augmented version item =
  let f = fields "records lemmas case" item in
  let record item = let f = fields "start next" item in (poly (f "start"), poly (f "next")) in
  let lemma item =
    let f = fields "matrix base steps" item in
    { lemma_coordinates = polys (f "matrix"); lemma_base = witnesses (f "base");
      lemma_steps = list witnesses (f "steps") }
  in
  (list record (f "records"), list lemma (f "lemmas"), case version (f "case"))

let strategy item =
  let f = fields "parameters controls precision" item in
  { chosen_parameters = numbers (f "parameters"); chosen_controls = list numbers (f "controls");
    precision = optional (fun bits -> Z.of_int (within "precision" 1_000_000 (u32 bits))) (f "precision") }

let proof_fields = fields "bases grams unenumerated case strategy"

let proof version item =
  let f = proof_fields item in
  let proof_records, proof_lemmas, proof_case =
    match variant (f "case") with
    | "augmented", Some data -> augmented version data
    | _ -> ([], [], case version (f "case"))
  in
  ( { proof_tables = { bases = list basis (f "bases"); grams = list gram (f "grams"); with_matrices = version > 1 };
      unenumerated = list u32 (f "unenumerated"); proof_records; proof_lemmas; proof_case },
    optional strategy (f "strategy") )

(* Its formula, its strategy, and whether its proof has a strategy of its own, which it may not. *)
let attained item =
  let f = fields "formula parameters prefix cycle proof" item in
  let turn item =
    let f = fields "controls guards reciprocals evidence" item in
    { turn_controls = polys (f "controls"); turn_guards = polys (f "guards"); reciprocals = numbers (f "reciprocals");
      turn_evidence = list evidence (f "evidence") }
  in
  let closed_proof, stray = proof 3 (f "proof") in
  ( formula (f "formula"),
    { fixed_parameters = numbers (f "parameters"); first_controls = list numbers (f "prefix");
      turns = list turn (f "cycle"); closed_proof },
    Option.is_some stray )

let certificate file =
  let f = fields "format version sha256 body" (read file) in
  require (text (f "format") = "seqbound") "this is not a seqbound certificate";
  let version = u32 (f "version") and sha256 = Sha256.digest (bytes (f "body")) in
  require (1 <= version && version <= 3)
    (Printf.sprintf "it has version %d, and this checker covers versions 1 to 3" version);
  require (sha256 = bytes (f "sha256")) "the hash does not match, so the file is damaged";
  let body = read (bytes (f "body")) in
  let keys = if version = 3 then "statement names claim proof attained" else "statement names claim proof" in
  let f = fields keys (if version = 1 then Lift.body body else body) in
  let statement, is_cost = statement version (f "statement") in
  check_names statement (f "names");
  let periodic = if version = 3 then optional attained (f "attained") else None in
  let claim =
    match variant (f "claim") with
    | "interval", Some data ->
        let f = fields "lower upper" data in
        Interval (optional number (f "lower"), number (f "upper"))
    | "all_rounds", Some data -> AllRounds (Option.map (fun (formula, _, _) -> formula) periodic, formula data)
    | _ -> expected "a claim"
  in
  let argument =
    let p, strategy = proof version (f "proof") in
    let is_bare = p.proof_tables.bases = [] && p.proof_tables.grams = [] && p.unenumerated = [] && strategy = None in
    match (variant (proof_fields (f "proof") "case"), periodic) with
    | ("bipartitions", Some data), None when is_bare -> OfBipartitions (bipartitions data)
    | _, Some (_, _, true) -> Mismatched
    | _ -> OfModel (p, strategy, Option.map (fun (_, run, _) -> run) periodic)
  in
  { statement; is_cost; claim; argument; sha256 }
