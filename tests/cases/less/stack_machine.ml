(* allocation at most 0.25 with --goal memory: a record that holds a stack *)
type instr = Push of int | Add | Dup | Swap | Pop | Jump_if of int
type machine = { pc : int; stack : int list }
let step code m =
  match code.(m.pc), m.stack with
  | Push n, s -> { pc = m.pc + 1; stack = n :: s }
  | Add, a :: b :: s -> { pc = m.pc + 1; stack = a + b :: s }
  | Dup, a :: s -> { pc = m.pc + 1; stack = a :: a :: s }
  | Swap, a :: b :: s -> { pc = m.pc + 1; stack = b :: a :: s }
  | Pop, _ :: s -> { pc = m.pc + 1; stack = s }
  | Jump_if target, a :: s -> { pc = (if a <> 0 then target else m.pc + 1); stack = s }
  | _ -> failwith "stack underflow"
let rec run code m = if m.pc >= Array.length code then m else run code (step code m)
let () =
  let code = [| Push 0; Push 100_000; Swap; Push 3; Add; Swap; Push (-1); Add; Dup; Jump_if 2; Pop |] in
  List.iter print_int (run code { pc = 0; stack = [] }).stack
