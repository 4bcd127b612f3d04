(* A loop reads a mutable field before the call that used to come first. Here something can tell. *)
type code = Halt | Then of instruction
and instruction = { opcode : int; rest : code; mutable weight : int }

let rec emit n rest = if n = 0 then rest else emit (n - 1) (Then { opcode = n; rest; weight = 2 * n })
let rec show = function Halt -> print_newline () | Then i -> Printf.printf "%d/%d " i.opcode i.weight; show i.rest

(* The deepest call changes the field that every level reads after it. *)
let rec writes (first : instruction) = function
  | Halt -> first.weight <- 99; Halt
  | Then i -> Then { opcode = i.opcode + first.weight; rest = writes first i.rest; weight = 0 }

let rec calls_back f (first : instruction) = function
  | Halt -> f (); Halt
  | Then i -> Then { opcode = first.weight; rest = calls_back f first i.rest; weight = i.weight }

(* The call changes the field that `with` copies. *)
let rec copies before = function
  | Halt -> Halt
  | Then i ->
    Option.iter (fun (b : instruction) -> b.weight <- -1) before;
    Then { i with rest = copies (Some i) i.rest }

let rec fails = function
  | Halt -> raise Exit
  | Then i -> Then { opcode = i.weight; rest = fails i.rest; weight = i.opcode }

let rec swaps = function Halt -> Halt | Then i -> Then { opcode = i.weight; rest = swaps i.rest; weight = i.opcode }

let () =
  let other () = { opcode = 0; rest = Halt; weight = Sys.opaque_identity 1 } in
  show (writes (other ()) (emit 4 Halt));
  (let first = other () in show (calls_back (fun () -> first.weight <- 50) first (emit 4 Halt)));
  show (copies None (emit 4 Halt));
  (let kept = emit 4 Halt in try show (fails kept) with Exit -> show kept);
  (try show (fails (emit 4 Halt)) with Exit -> ());
  show (swaps (emit 4 Halt));
  match emit 4 Halt with
  | Halt -> ()
  | Then first as whole ->
    let copy = swaps whole in
    first.weight <- 1000;
    show copy;
    show (Then first)
