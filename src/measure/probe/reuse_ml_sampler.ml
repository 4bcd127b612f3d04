(* Linked after the probe for `hotspots`. It does nothing unless REUSE_ML_SAMPLES names a folder, in
   which each process then writes a file of its own. A block is sampled at every
   REUSE_ML_SAMPLES_INTERVAL words, on average. Domains and threads inherit the sampling.

     f ENTRY FRAME...                       each is LINE START END FUNCTION FILE, with tabs between
     a SAMPLES SIZE REACH ENTRY...          a block in the minor heap, and its stack from the inside
     p SAMPLES SIZE REACH ENTRY...          that block again, if it is promoted
     m SAMPLES SIZE REACH ENTRY...          a block that starts in the major heap

   REACH is `whole`, `cut`, `lost` if the stack was cut inside Stdlib, or the number of lost stacks that
   this one stands for. *)

external open_report : string -> unit = "reuse_ml_sampler_open"
external write : char -> string -> unit = "reuse_ml_sampler_write" [@@noalloc]
external flush_report : unit -> unit = "reuse_ml_sampler_flush" [@@noalloc]

let frames_kept = 64
let frames_always_searched = 128

type entry = { address : int; text : string; in_stdlib : bool }

let has_prefix prefix text =
  String.length text >= String.length prefix && String.sub text 0 (String.length prefix) = prefix

let describe raw =
  let address = (raw : Printexc.raw_backtrace_entry :> int) in
  let id = Printf.sprintf "%x" (address land 0xfffffff) in
  let frame slot =
    let name = Option.value (Printexc.Slot.name slot) ~default:"" in
    let line { Printexc.filename; line_number; start_char; end_char; _ } =
      (name, Printf.sprintf "\t%d\t%d\t%d\t%s\t%s" line_number start_char end_char name filename)
    in
    Option.map line (Printexc.Slot.location slot)
  in
  let slots = Option.value (Printexc.backtrace_slots_of_raw_entry raw) ~default:[||] in
  let names, lines = List.split (List.filter_map frame (Array.to_list slots)) in
  write 'f' (String.map (function '\n' -> ' ' | other -> other) (String.concat "" (id :: lines)));
  let is_stdlib name = List.exists (fun start -> has_prefix start name) [ "Stdlib"; "Camlinternal" ] in
  { address; text = " " ^ id; in_stdlib = List.for_all is_stdlib names }

(* Domains race on the table, which at worst has an entry described twice. *)
let find table raw =
  let address = (raw : Printexc.raw_backtrace_entry :> int) in
  let bucket = (address lsr 2) land (Array.length table - 1) in
  let rec among = function
    | entry :: others -> if entry.address = address then entry else among others
    | [] ->
        let entry = describe raw in
        table.(bucket) <- entry :: table.(bucket);
        entry
  in
  among table.(bucket)

(* Where a stack leaves Stdlib, or its length. *)
let end_of_stdlib table stack start =
  let rec from index =
    if index = Array.length stack then index
    else if (index > start && stack.(index) == stack.(index - 1)) || (find table stack.(index)).in_stdlib then
      from (index + 1)
    else index
  in
  from start

let searches = Atomic.make 0

(* [List.fold_right] on a long list leaves its caller far down the stack, and to go there for every
   sample would take many times as long as the program. So a caller at depth [d] is reached once in
   [d / frames_always_searched] searches, and stands for the others. The first search has no limit. *)
let search_for_caller table stack =
  let chance = Float.rem (float (Atomic.fetch_and_add searches 1) *. 0.6180339887) 1. in
  let limit = int_of_float (float frames_always_searched /. Float.max chance 1e-6) in
  let whole = Printexc.raw_backtrace_entries (Printexc.get_callstack (limit + frames_kept)) in
  (* The sampler's own frames come first, and the allocation's own entry is not among them. *)
  let rec after_own index =
    if index < Array.length whole && whole.(index) != stack.(frames_kept - 1) then after_own (index + 1) else index
  in
  let caller = end_of_stdlib table whole (after_own 0) in
  if caller >= min limit (Array.length whole) then ("lost", stack)
  else
    let outer = Array.sub whole (caller - 1) (min frames_kept (Array.length whole - caller + 1)) in
    let others = Float.max 0. ((float caller /. float frames_always_searched) -. 1.) in
    (string_of_float others, Array.append stack outer)

let line table { Gc.Memprof.n_samples; size; callstack; _ } =
  let stack = Printexc.raw_backtrace_entries callstack in
  let reach, stack =
    if Array.length stack < frames_kept then ("whole", stack)
    else if end_of_stdlib table stack 0 < frames_kept then ("cut", stack)
    else search_for_caller table stack
  in
  let texts = ref [] in
  for index = Array.length stack - 1 downto 0 do
    if index = 0 || stack.(index) != stack.(index - 1) then texts := (find table stack.(index)).text :: !texts
  done;
  let number n = if n < 10 then String.make 1 (Char.unsafe_chr (48 + n)) else string_of_int n in
  String.concat "" (number n_samples :: " " :: number size :: " " :: reach :: !texts)

let start folder =
  open_report (folder ^ "/XXXXXX");
  at_exit flush_report;
  let table = Array.make 4096 [] in
  let sample event (block : Gc.Memprof.allocation) =
    match block.source with
    | Normal | Marshal ->
        let line = line table block in
        write event line;
        Some line
    (* The others are memory outside the heap. *)
    | _ -> None
  in
  let tracker =
    {
      Gc.Memprof.null_tracker with
      alloc_minor = sample 'a';
      alloc_major = (fun block -> ignore (sample 'm' block); None);
      promote = (fun line -> write 'p' line; None);
    }
  in
  let sampling_rate = 1. /. float_of_string (Sys.getenv "REUSE_ML_SAMPLES_INTERVAL") in
  ignore (Gc.Memprof.start ~sampling_rate ~callstack_size:frames_kept tracker)

let () = Option.iter start (Sys.getenv_opt "REUSE_ML_SAMPLES")
