(* Statements, claims and arguments as Coq writes them. *)
open Checker

let apply name parts = "(" ^ String.concat " " (name :: parts) ^ ")"
let list f l = "[" ^ String.concat "; " (Cbor.map f l) ^ "]"
let pair f g (a, b) = "(" ^ f a ^ ", " ^ g b ^ ")"
let option f = function None -> "None" | Some a -> apply "Some" [ f a ]
let nat = string_of_int
let z n = "(" ^ Z.to_string n ^ ")%Z"
let q c = "(" ^ Z.to_string c.qnum ^ " # " ^ Z.to_string c.qden ^ ")"
let qs = list q

let polynomial = list (pair q (list (pair nat nat)))
let domain = function Free -> "Free" | Range (low, high) -> apply "Range" [ q low; q high ] | Values l ->
  apply "Values" [ qs l ]

let quantity = function
  | Root p -> apply "Root" [ polynomial p ]
  | Absolute p -> apply "Absolute" [ polynomial p ]
  | Quotient (a, b) -> apply "Quotient" [ polynomial a; polynomial b ]
  | Maximum (a, b) -> apply "Maximum" [ polynomial a; polynomial b ]
  | Minimum (a, b) -> apply "Minimum" [ polynomial a; polynomial b ]

(* The records of a statement are written with the names of their fields, for the reader. *)
let record fields = "{| " ^ String.concat "; " (List.map (fun (name, value) -> name ^ " := " ^ value) fields) ^ " |}"

let conditions c =
  record
    [ ("inequalities", list polynomial c.inequalities); ("equalities", list polynomial c.equalities);
      ("semidefinites", list (list (list (pair polynomial polynomial))) c.semidefinites) ]

let explicit e =
  let phase p =
    record
      [ ("of_round", list quantity p.of_round); ("phase_conditions", conditions p.phase_conditions);
        ("successor", list polynomial p.successor); ("phase_reward", polynomial p.phase_reward) ]
  in
  record
    [ ("explicit_discount", q e.explicit_discount); ("parameters", list domain e.parameters);
      ("of_parameters", list quantity e.of_parameters);
      ("controls", list domain e.controls); ("initial", list polynomial e.initial);
      ("in_every_round", conditions e.in_every_round);
      ("stated_phases", list phase e.stated_phases); ("phase_order", list nat e.phase_order);
      ("of_last", list quantity e.of_last);
      ("last_reward", polynomial e.last_reward); ("of_final", list quantity e.of_final);
      ("final_conditions", conditions e.final_conditions) ]

let automata a =
  record [ ("is_quantum", string_of_bool a.is_quantum); ("states", nat a.states); ("inputs", nat a.inputs);
    ("outputs", nat a.outputs) ]

let history = list (pair nat nat)

let process p =
  let signal = list (pair nat q) in
  let step s = record [ ("transitions", list (list qs) s.transitions); ("rewards", qs s.rewards);
    ("payoffs", list qs s.payoffs) ] in
  record
    [ ("process_discount", q p.process_discount); ("signals", list signal p.signals);
      ("later_signals", option (list (list signal)) p.later_signals); ("process_start", qs p.process_start);
      ("process_steps", list step p.process_steps); ("last_rewards", qs p.last_rewards) ]

let ket = list (pair q q)
let matrices = list (list ket)
let step = list (list (fun s -> apply "Setting" [ q s.probability; nat s.measurement; list qs s.outcomes ]))

let referee r =
  record
    [ ("dimension", nat r.dimension); ("measurements", list matrices r.measurements);
      ("memory_start", qs r.memory_start);
      ("referee_steps", list step r.referee_steps); ("step_order", list nat r.step_order) ]

let target t =
  let chain name c = apply name [ apply "Chain" [ ket c.left_end; list (list matrices) c.sites; ket c.right_end ] ] in
  let state =
    match t.target_state with
    | Ghz -> "Ghz"
    | W -> "W"
    | Cluster -> "Cluster"
    | Purified c -> chain "Purified" c
    | Operator c -> chain "Operator" c
  in
  record [ ("target_state", state); ("noise", q t.noise); ("white_noise", q t.white_noise) ]

let player = function
  | Adaptive -> "Adaptive"
  | AdaptiveAmong l -> apply "AdaptiveAmong" [ matrices l ]
  | IidMixture l -> apply "IidMixture" [ matrices l ]
  | Iid (more, region) -> apply "Iid" [ list domain more; conditions region ]

let statement = function
  | OneTick (quantum, d, n) -> apply "OneTick" [ string_of_bool quantum; nat d; option nat n ]
  | Sequence (a, word) -> apply "Sequence" [ automata a; history word ]
  | Sum (a, terms) -> apply "Sum" [ automata a; list (pair q history) terms ]
  | Coupled (a, p, n) -> apply "Coupled" [ automata a; process p; option nat n ]
  | Stated (e, n) -> apply "Stated" [ explicit e; option nat n ]
  | Protocol (r, decision, t, n) -> apply "Protocol" [ referee r; step decision; option target t; option nat n ]
  | Biseparable (r, decision, t, n) -> apply "Biseparable" [ referee r; step decision; option target t; nat n ]
  | Game (r, scores, p, ppt, n) -> apply "Game" [ referee r; qs scores; player p; option nat ppt; option nat n ]
  | MagicTest (m, n) ->
      apply "MagicTest" [ record [ ("margin", q m.margin); ("all_facets", string_of_bool m.all_facets);
        ("povms", list matrices m.povms) ]; nat n ]

let formula f =
  let clock = match f.clock_of with Harmonic -> "Harmonic" | Geometric gamma -> apply "Geometric" [ q gamma ] in
  record [ ("from", nat f.from); ("clock_of", clock); ("growth", nat f.growth); ("coefficients", qs f.coefficients) ]

let claim = function
  | Interval (lower, upper) -> apply "Interval" [ option q lower; q upper ]
  | AllRounds (lower, upper) -> apply "AllRounds" [ option formula lower; formula upper ]

let rec poly = function
  | p when p = p0 -> "p0"
  | Const c -> apply "Const" [ q c ]
  | Node (v, a, b) -> apply "Node" [ nat v; poly a; poly b ]

let polys = list poly
let blocks = list (fun b -> apply "Block" [ list nat b.block_constraints; nat b.block_basis; nat b.block_gram ])
let witnesses = list (fun w ->
  apply "Witness" [ option (pair (list nat) blocks) w.divisor; blocks w.squares; list (pair nat poly) w.multiples ])
let evidence = option witnesses

let rec tree = function
  | Cut (cut, below, above) -> apply "Cut" [ poly cut; tree below; tree above ]
  | Each (v, trees) -> apply "Each" [ nat v; list tree trees ]
  | Branch (v, first, second) -> apply "Branch" [ nat v; tree first; tree second ]
  | Empty e -> apply "Empty" [ evidence e ]
  | Step (node, es) -> apply "Step" [ nat node; list evidence es ]
  | Finished -> "Finished"

let piece p =
  apply "Piece" [ list (pair nat poly) p.piece_fixed; polys p.piece_guards; poly p.piece_value; tree p.piece_tree ]
let invariants = list (fun i -> apply "Invariant" [ poly i.fact; witnesses i.base_case; witnesses i.step_case ])
let forward p = apply "Forward" [ invariants p.forward_invariants; witnesses p.conclusion ]

let backward p =
  let repeated v = apply "CycleValue" [ poly v.cycle_poly; witnesses v.cycle_step; witnesses v.cycle_conclusion ] in
  apply "Backward" [ invariants p.backward_invariants; list (pair poly witnesses) p.prefix; witnesses p.attachment;
    list repeated p.cycle ]

let rec case = function
  | Split (cut, below, above) -> apply "Split" [ poly cut; case below; case above ]
  | ByPieces (bound, root, layers) -> apply "ByPieces" [ q bound; tree root; list (list piece) layers ]
  | ByDirect (bound, ws) -> apply "ByDirect" [ q bound; witnesses ws ]
  | ByForward (f, positions) -> apply "ByForward" [ formula f; list forward positions ]
  | ByBackward (f, positions) -> apply "ByBackward" [ formula f; list backward positions ]
  | Misplaced -> "Misplaced"

let proof p =
  let t = p.proof_tables and gram g = apply "Gram" [ q g.gram_scale; list (list z) g.gram_rows ] in
  let lemma l =
    apply "MatrixLemma" [ polys l.lemma_coordinates; witnesses l.lemma_base; list witnesses l.lemma_steps ] in
  apply "ModelProof"
    [ apply "Tables" [ list (list (list (pair nat (pair poly poly)))) t.bases; list gram t.grams;
      string_of_bool t.with_matrices ];
      list nat p.unenumerated; list (pair poly poly) p.proof_records; list lemma p.proof_lemmas; case p.proof_case ]

let argument = function
  | OfModel (p, s, a) ->
      let strategy s = apply "Strategy" [ qs s.chosen_parameters; list qs s.chosen_controls; option z s.precision ] in
      let turn t =
        apply "Turn" [ polys t.turn_controls; polys t.turn_guards; qs t.reciprocals; list evidence t.turn_evidence ] in
      let attained a = apply "Attained" [ qs a.fixed_parameters; list qs a.first_controls; list turn a.turns;
        proof a.closed_proof ] in
      apply "OfModel" [ proof p; option strategy s; option attained a ]
  | OfBipartitions b ->
      let product p = apply "Product" [ nat p.part; ket p.first_ket; ket p.second_ket ] in
      apply "OfBipartitions" [ apply "Bipartitions" [ list (pair q qs) b.multipliers; option product b.reaching ] ]
  | Mismatched -> "Mismatched"

(* Breaks a term at its spaces, into indented lines. *)
let wrapped term =
  let out = Buffer.create (String.length term) and column = ref 120 in
  String.split_on_char ' ' term |> List.iter (fun word ->
      if !column + String.length word >= 120 then (Buffer.add_string out "\n "; column := 1);
      Buffer.add_string out (" " ^ word);
      column := !column + 1 + String.length word);
  Buffer.contents out

(* The statement and the claim are read before anything but their meaning is in scope. *)
let coq_file sha256 s c a =
  Printf.sprintf
    {|(** The certificate with the SHA-256 %s, as a theorem.
    Written by verify-formal --coq. *)
From Seqbound Require Import Library Claims.
Local Open Scope nat_scope.

Definition the_statement : statement :=%s.

Definition the_claim : claim :=%s.

From Seqbound Require Import Check Soundness.
Local Open Scope nat_scope.

Definition the_argument : argument :=%s.

Theorem certified : Claims.claim_true the_statement the_claim.
Proof. eapply (soundness the_statement the_claim the_argument). vm_compute. reflexivity. Qed.

Print Assumptions certified.
|}
    sha256 (wrapped (statement s)) (wrapped (claim c)) (wrapped (argument a))
