(* Each place is updated as those of less/ are, and something else can see an old version of it. *)
module S = Set.Make (Int)

let show s = S.iter (Printf.printf "%d ") s; print_newline ()

let by_unknown_code () =
  let seen = ref S.empty in
  let note n = seen := S.add n !seen in
  List.iter note [ 4; 2; 6 ];
  let later = Sys.opaque_identity note in
  S.iter (fun n -> print_int n; later (n + 1)) !seen

let by_a_sequence () =
  let seen = ref S.empty in
  let note n = seen := S.add n !seen in
  List.iter note [ 4; 2; 6 ];
  let items = S.to_seq !seen in
  List.iter note [ 5; 7 ];
  Seq.iter print_int items

let by_an_operand () =
  let seen = ref S.empty in
  let note n = seen := S.add n !seen; n + 1 in
  List.iter (fun n -> seen := S.add (note n) !seen) [ 4; 2; 6; 8 ];
  show !seen

let by_another_slot () =
  let slots = Array.make 2 S.empty in
  for n = 1 to 6 do slots.(0) <- S.add n slots.(0) done;
  slots.(1) <- S.add 9 slots.(0);
  slots.(0) <- S.remove 2 slots.(0);
  Array.iter (fun s -> show s) slots

let rec by_a_recursion depth callback =
  let seen = ref S.empty in
  let note n = seen := S.add n !seen in
  List.iter note [ 4; 2; 6 ];
  callback 5;
  if depth > 0 then S.iter (fun n -> print_int n; by_a_recursion (depth - 1) note) !seen

type box = { mutable held : S.t; id : int }

let by_a_pattern () =
  let box = { held = S.empty; id = 0 } in
  let note n = box.held <- S.add n box.held in
  List.iter note [ 4; 2; 6 ];
  let { held; id } = box in
  note id;
  show held

let sealed = ref S.empty

module Copy (X : sig val sealed : S.t ref end) = struct
  let get () = !X.sealed
end

let by_a_functor () =
  let module C = Copy (struct let sealed = sealed end) in
  List.iter (fun n -> sealed := S.add n !sealed) [ 4; 2; 6 ];
  let old = C.get () in
  sealed := S.add 5 !sealed;
  show old

let () =
  by_unknown_code (); by_a_sequence (); by_an_operand (); by_another_slot ();
  by_a_recursion 1 ignore; by_a_pattern (); by_a_functor ()
