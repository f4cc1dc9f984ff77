(* A body of version 1 as one of version 2. *)
open Cbor

let none = Array []
let one = Int Z.one
let each f item = Array (list f item)
let tagged name data = Map [ (name, data) ]

(* The map with these keys, with some of its values replaced and some more added. *)
let revised keys item changes =
  let field = fields keys item in
  let changed = changes field in
  let kept = List.filter (fun key -> not (List.mem_assoc key changed)) (String.split_on_char ' ' keys) in
  Map (changed @ List.map (fun key -> (key, field key)) kept)

let constraints inequalities equalities =
  Map [ ("inequalities", inequalities); ("equalities", equalities); ("semidefinite", none) ]

let model item =
  let f = fields "rounds parameters controls state inequalities equalities phases schedule last" item in
  let nothing = constraints none none in
  let phase item = revised "next reward" item (fun _ -> [ ("derived", none); ("constraints", nothing) ]) in
  Map
    (List.map (fun key -> (key, f key)) [ "rounds"; "parameters"; "controls"; "state"; "schedule" ]
    @ [ ("sense", Text "max"); ("discount", one); ("derived", none); ("phases", each phase (f "phases"));
        ("constraints", constraints (f "inequalities") (f "equalities"));
        ("ending", Map [ ("last_derived", none); ("last", f "last"); ("final_derived", none);
          ("constraints", nothing) ]) ])

let statement item =
  let classical _ = [ ("quantum", Bool false) ] in
  match variant item with
  | "tick", Some data -> tagged "tick" (revised "states length" data classical)
  | "sequence", Some data -> tagged "sequence" (revised "states word inputs" data classical)
  | "coupled", Some data ->
      let step item = revised "transitions rewards" item (fun _ -> [ ("payoffs", none) ]) in
      let certain input = Array [ Array [ input; one ] ] in
      tagged "process"
        (revised "states rounds outputs signals start steps last" data (fun f ->
             [ ("discount", one); ("signals", each certain (f "signals")); ("steps", each step (f "steps")) ]
               @ classical f))
  | "model", Some data -> tagged "model" (model data)
  | "game", Some data -> tagged "game" (revised "referee scores player" data (fun _ -> [ ("ppt", Null) ]))
  | ("protocol" | "magic"), _ -> item
  | _ -> expected "a statement of version 1"

(* From the last round back: a round is the tree of the node that the round before it leads to. *)
let chain item =
  let f = fields "bound rounds" item in
  let earlier (tree, layers) round =
    let lemmas = list (fields "fact witnesses") (round "lemmas") in
    let all key = map (fun lemma -> lemma key) lemmas in
    let node = Map [ ("fixed", none); ("guards", Array (all "fact")); ("value", round "next_value"); ("tree", tree) ] in
    let evidence = map (each Fun.id) (round "witnesses" :: all "witnesses") in
    (tagged "step" (Array [ Int Z.zero; Array evidence ]), Array [ node ] :: layers)
  in
  let root, layers =
    List.fold_left earlier (Text "end", []) (List.rev (list (fields "next_value witnesses lemmas") (f "rounds"))) in
  Map [ ("bound", f "bound"); ("root", root); ("layers", Array layers) ]

let rec case item =
  let induction keys data =
    let f = fields ("formula " ^ keys) data in
    let position = Map (List.map (fun key -> (key, f key)) (String.split_on_char ' ' keys)) in
    Map [ ("formula", f "formula"); ("positions", Array [ position ]) ]
  in
  match variant item with
  | "split", Some data -> tagged "split"
    (revised "cut below above" data (fun f -> [ ("below", case (f "below")); ("above", case (f "above")) ]))
  | "chain", Some data -> tagged "pieces" (chain data)
  | "direct", _ -> item
  | "forward", Some data -> tagged "forward" (induction "invariants conclusion" data)
  | "backward", Some data -> tagged "backward" (induction "invariants prefix attachment cycle" data)
  | _ -> expected "a rule of version 1"

let proof item =
  let strategy = function Null -> Null | item ->
    revised "parameters controls" item (fun _ -> [ ("precision", Null) ]) in
  revised "bases grams case strategy" item (fun f ->
      [ ("bases", each (tagged "scalars") (f "bases")); ("unenumerated", none); ("case", case (f "case"));
        ("strategy", strategy (f "strategy")) ])

let body item =
  let names = Map (List.map (fun key -> (key, none)) [ "memory"; "process"; "signals"; "answers" ]) in
  revised "statement claim proof" item
    (fun f -> [ ("statement", statement (f "statement")); ("names", names); ("proof", proof (f "proof")) ])
