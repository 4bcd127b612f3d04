(* Runs a form and the real function on the same seeded inputs, and compares what they did.

   A run logs its inputs, each callback's arguments, and its result or exception. The log is
   marshalled as one value, so equal bytes mean equal contents, shapes and physical sharing. *)

type 'f pair = { name : string; real : 'f; form : 'f }

let pair name real form = { name; real; form }

(* The state of one run *)

let state = ref 0
let log : Obj.t list ref = ref []
let last_id = ref 0
let calls_before_raising = ref (-1)
let owned = ref false
let asked_if_owned = ref false

(* During a run that measures the stack: the answer of every predicate. *)
let long_run : bool option ref = ref None
let is_long () = !long_run <> None
let long_length = 6_000
let stack_words = 8_192

let is_owned _ =
  asked_if_owned := true;
  !owned

let below bound =
  state := ((!state * 1103515245) + 12345) land 0x3fffffff;
  (!state lsr 10) mod bound

let note value =
  if not (is_long ()) then log := Obj.repr value :: !log;
  value

let called arguments =
  ignore (note arguments);
  decr calls_before_raising;
  if !calls_before_raising = 0 then raise Exit

(* Inputs. Items are boxed, and equal keys can be told apart by [id]. *)

module Item = struct
  type t = { key : int; id : int }

  let compare a b =
    called (a, b);
    a.key - b.key
end

let key_range = ref 1

let item () =
  incr last_id;
  note { Item.key = below !key_range; id = !last_id }

let small_size () = below (match below 8 with 0 -> 150 | 1 | 2 -> 30 | _ -> 8)
let size () = if is_long () then long_length else small_size ()

(* [List.init] and [List.map] would overflow the stack of a long run on OCaml 4. *)
let list_of_length length make = note (Array.to_list (Array.init length (fun _ -> make ())))
let list_of make = list_of_length (size ()) make
let items () = list_of item
let few_items () = list_of_length (below 4) item
let pairs () = list_of (fun () -> (item (), item ()))

(* Usually as long as [other]. *)
let items_like other =
  if is_long () || below 3 > 0 then list_of_length (List.length other) item else items ()

(* One of [candidates], a copy of one, or a new item. A long run must search to the end. *)
let among candidates =
  if is_long () then { Item.key = -1; id = 0 }
  else if candidates = [] || below 4 = 0 then item ()
  else
    let chosen = List.nth candidates (below (List.length candidates)) in
    if below 2 = 0 then chosen else note { chosen with Item.id = chosen.Item.id }

(* A position in a list, just outside it, or as far outside as can be. *)
let index list =
  if is_long () then List.length list - 1
  else if below 10 = 0 then [| min_int; -1; 0; max_int |].(below 4)
  else below (List.length list + 4) - 2

(* Callbacks. Their answers come from the generator, so a change of order changes the result too. *)

let bias = ref 0
let flip () = match !long_run with Some answer -> answer | None -> below 10 < !bias
let maybe make = note (if flip () then Some (make ()) else None)
let callback1 answer a = called a; answer ()
let callback2 answer a b = called (a, b); answer ()
let callback3 answer a b c = called (a, b, c); answer ()
let visit a = callback1 ignore a
let visit2 a b = callback2 ignore a b
let test a = callback1 flip a
let test2 a b = callback2 flip a b
let image a = callback1 item a
let image2 a b = callback2 item a b
let image3 a b c = callback3 item a b c
let maybe_image a = callback1 (fun () -> maybe item) a
let maybe_image2 a b = callback2 (fun () -> maybe item) a b
let maybe_image3 a b c = callback3 (fun () -> maybe item) a b c

(* Mostly zero when predicates are mostly true, and not an order at all. *)
let any_sign a b = callback2 (fun () -> if flip () then 0 else below 7 - 3) a b
let order () = if below 4 = 0 then any_sign else Item.compare

(* Comparing *)

let start seed =
  state := Hashtbl.hash seed;
  log := [];
  last_id := 0;
  key_range := [| 1; 3; 20; 200; 5000 |].(below 5);
  bias := [| 0; 1; 5; 9; 10 |].(below 5);
  calls_before_raising := if below 10 = 0 && not (is_long ()) then 1 + below 10 else -1

(* Builds an input with callbacks that neither raise nor show in the log. *)
let quietly build =
  let saved_log = !log and saved_calls = !calls_before_raising in
  calls_before_raising := -1;
  let input = build () in
  log := saved_log;
  calls_before_raising := saved_calls;
  note input

let observe seed use subject =
  start seed;
  let outcome = try Ok (use subject) with error -> Error (Printexc.to_string error) in
  (outcome, !log)

let same flags a b = Marshal.to_string a flags = Marshal.to_string b flags

let behaviour_error { real; form; _ } use seed =
  let expected = observe seed use real in
  asked_if_owned := false;
  if not (same [] expected (observe seed use form)) then Some "differs"
  else if not !asked_if_owned then None
  else begin
    owned := true;
    let actual = observe seed use form in
    owned := false;
    if same [ Marshal.No_sharing ] expected actual then None else Some "differs when owned"
  end

(* Only bytecode obeys [stack_limit] on every version. *)
let overflows use subject =
  Gc.set { (Gc.get ()) with stack_limit = stack_words };
  let overflows_when answer =
    long_run := Some answer;
    let outcome, _ = observe 0 use subject in
    long_run := None;
    match outcome with Error "Stack overflow" -> true | _ -> false
  in
  overflows_when true || overflows_when false

let measures_stack = Sys.argv.(1) = "behaviour-and-stack"
let seeds = List.init (if measures_stack then 150 else 1500) Fun.id

(* [use] draws inputs and applies the function to them. [deep] claims that the real function needs
   stack in proportion to its input on every version. [looped] claims that the form does as it is
   written, and leaves its printed loop to [looped_forms_stack.ml]. Any other form must run in
   constant stack. *)
let check ?(deep = false) ?(looped = false) get_pair use =
  let pair = get_pair () in
  let error_at seed =
    behaviour_error pair use seed
    |> Option.map (fun error -> Printf.sprintf "%s, seed %d" error seed)
  in
  let error =
    match List.find_map error_at seeds with
    | None when measures_stack && deep && not (overflows use pair.real) ->
        Some "is marked deep, but Stdlib's runs in constant stack"
    | None when measures_stack && (not deep) && overflows use pair.form <> looped ->
        Some (if looped then "is marked looped, but needs no loop" else "overflows the stack")
    | error -> error
  in
  match error with
  | None -> Printf.printf "ok %s\n" pair.name
  | Some error -> Printf.printf "%s %s\n" pair.name error

(* A model is never run in place of the real function, so the two need only agree on what the analysis
   learns. [holds] applies one of them, and says whether that is true of the run. *)
let check_model get_pair holds =
  let pair = get_pair () in
  let fails subject seed =
    start seed;
    calls_before_raising := -1;
    not (holds subject)
  in
  match List.find_opt (fun seed -> fails pair.real seed || fails pair.form seed) seeds with
  | None -> Printf.printf "ok %s as a model\n" pair.name
  | Some seed -> Printf.printf "%s is not as modelled, seed %d\n" pair.name seed

(* Whether [result] has only the very items of [input], and none twice. *)
let rec is_drawn_from input result =
  match result with
  | [] -> true
  | item :: rest -> List.memq item input && (not (List.memq item rest)) && is_drawn_from input rest
