(* An interpreter for a tiny non-deterministic language. A command takes one memory to the list of
   all the memories that it can end in. The program walks at random for the given number of steps. *)

type expression =
  | Number of int
  | Variable of string
  | Add of expression * expression
  | Less of expression * expression

type command =
  | Skip
  | Assign of string * expression
  | Sequence of command * command
  | Either of command * command
  | Assume of expression
  | While of expression * command

type memory = (string * int) list

let rec store name value : memory -> memory = function
  | [] -> [ (name, value) ]
  | (other, old) :: rest ->
      if String.equal name other then (name, value) :: rest else (other, old) :: store name value rest

let rec evaluate (memory : memory) = function
  | Number n -> n
  | Variable name -> List.assoc name memory
  | Add (a, b) -> evaluate memory a + evaluate memory b
  | Less (a, b) -> if evaluate memory a < evaluate memory b then 1 else 0

let rec execute command memory =
  match command with
  | Skip -> [ memory ]
  | Assign (name, value) -> [ store name (evaluate memory value) memory ]
  | Sequence (first, second) -> execute_all second (execute first memory)
  | Either (left, right) -> execute left memory @ execute right memory
  | Assume condition -> if evaluate memory condition <> 0 then [ memory ] else []
  | While (condition, body) ->
      if evaluate memory condition <> 0 then execute_all command (execute body memory) else [ memory ]

and execute_all command = function
  | [] -> []
  | memory :: rest -> execute command memory @ execute_all command rest

let block commands = List.fold_right (fun first rest -> Sequence (first, rest)) commands Skip
let increase name n = Assign (name, Add (Variable name, Number n))

let walk steps =
  block
    [ Assign ("step", Number 0); Assign ("x", Number 0); Assign ("y", Number 0);
      While
        ( Less (Variable "step", Number steps),
          block
            [ Either (increase "x" 1, Either (increase "y" 1, increase "x" (-1)));
              Assume (Less (Number (-1), Variable "x"));
              increase "step" 1 ] ) ]

let () =
  let steps = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    let ends = execute (walk steps) [] in
    let distance total memory = total + List.assoc "x" memory + List.assoc "y" memory in
    Printf.printf "%d %d\n" (List.length ends) (List.fold_left distance 0 ends)
  done
