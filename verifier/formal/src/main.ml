(* The command verify-formal. *)

let usage =
  "verify-formal [--json] FILE...\nverify-formal --coq FILE\n\n\
   Rechecks seqbound certificates with the checker that is proved sound in Coq.\n"
let json = ref false
let coq = ref false
let seconds = ref 600
let megabytes = ref 4096
let files = ref []

let options =
  let positive setting =
    Arg.Int (fun n -> if n > 0 then setting := n else raise (Arg.Bad "a limit must be positive")) in
  Arg.align
    [ ("--json", Arg.Set json, " Print one JSON object for each file");
      ("--coq", Arg.Set coq, " Print a Coq file whose theorem is the certificate's claim");
      ("--max-seconds", positive seconds, "N The processor time for each file (600)");
      ("--max-megabytes", positive megabytes, "N The memory for each file (4096)");
      ("-", Arg.Unit (fun () -> files := "-" :: !files), " Read standard input");
      ("--", Arg.Rest (fun file -> files := file :: !files), " Take the rest as files") ]

let read path =
  let source = if path = "-" then stdin else open_in_bin path in
  let bytes = Buffer.create 65536 in
  Fun.protect ~finally:(fun () -> if path <> "-" then close_in_noerr source) @@ fun () ->
  try
    while true do
      Buffer.add_channel bytes source 65536;
      ignore (Cbor.within "bytes" (1 lsl 28) (Buffer.length bytes))
    done;
    assert false
  with End_of_file -> Buffer.contents bytes

(* The checker counts no work, so a timer looks at its time and memory. *)
let limited work =
  let began = Sys.time () in
  let past what limit =
    raise (Cbor.Limit (Printf.sprintf "past the %s limit of %d; --max-%s raises it" what limit what)) in
  let look _ =
    if Sys.time () -. began > float !seconds then past "seconds" !seconds;
    if (Gc.quick_stat ()).heap_words / (1 lsl 17) > !megabytes then past "megabytes" !megabytes
  in
  let every it_interval = ignore (Unix.setitimer ITIMER_VIRTUAL { it_interval; it_value = it_interval }) in
  Sys.set_signal Sys.sigvtalrm (Signal_handle look);
  every 0.1;
  let result = try Ok (work ()) with error -> Error error in
  Sys.set_signal Sys.sigvtalrm Signal_ignore;
  every 0.;
  match result with
  | Ok value -> value
  | Error (Cbor.Limit _ as error) -> Gc.compact (); raise error
  | Error error -> raise error

(* The certificate and its figure, or the exit code and the reason. *)
let judge path =
  let wrong what = Error (1, what ^ "; verify names the step") in
  let check () = let c = Decode.certificate (read path) in (c, Checker.check c.statement c.claim c.argument) in
  match limited check with
  | c, Accepted figure -> Ok (c, figure)
  | _, Malformed -> Error (2, "malformed certificate: its statement breaks a condition of the format; verify names it")
  | _, WrongShape -> wrong "the statement, the claim and the proof do not go together"
  | _, WrongLower -> wrong "the strategy does not show its bound"
  | _, WrongUpper -> wrong "the proof does not show its bound"
  | exception Cbor.Malformed why -> Error (2, "malformed certificate: " ^ why)
  | exception Cbor.Limit why -> Error (2, why)
  | exception Sys_error why -> Error (2, "cannot read the file: " ^ why)
  | exception Stack_overflow -> Error (2, "past the limit of the stack; ulimit -s raises it")
  | exception (Out_of_memory | Native.Overflow | Z.Overflow) -> Error (2, "past the limits of the machine")

let report path =
  let name = Report.escaped path in
  let line valid rest = Report.(json (("file", Text path) :: ("valid", Flag valid) :: rest)) in
  match judge path with
  | Ok (c, figure) ->
      if !coq then print_string (Syntax.coq_file (Report.hex c.sha256) c.statement c.claim c.argument)
      else if !json then print_endline (line true (Report.fields c figure))
      else print_endline (name ^ ": verified" ^ Report.lines (Report.fields c figure));
      flush stdout;
      0
  | Error (code, reason) ->
      if !json then print_endline (line false [ ("reason", Text reason) ])
      else prerr_endline (name ^ ": rejected: " ^ Report.escaped reason);
      code

let () =
  Arg.parse options (fun file -> files := file :: !files) usage;
  if !files = [] || (!coq && (!json || List.length !files > 1)) then (Arg.usage options usage; exit 2);
  (* Polynomials are short-lived, and most die in a large first generation. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 21; space_overhead = 200 };
  Sys.set_signal Sys.sigpipe Signal_ignore;
  match List.fold_left (fun code path -> max code (report path)) 0 (List.rev !files) with
  | code -> exit code
  | exception Sys_error why -> prerr_endline ("error: cannot write the verdict: " ^ why); Unix._exit 2
