(* allocation at most 0.1: a recursion through two types, whose records have a mutable field, as loops. *)
type code = Halt | Then of instruction
and instruction = { opcode : int; rest : code; mutable weight : int }

type cell = { mutable seen : int; label : int; below : cell option }

let rec emit n rest = if n = 0 then rest else emit (n - 1) (Then { opcode = n * 7 land 63; rest; weight = 0 })
let rec weigh total = function Halt -> total | Then i -> i.weight <- (total + i.opcode) land 255; weigh (total + i.weight) i.rest
let rec fold_in = function Halt -> Halt | Then i -> Then { opcode = (i.opcode + i.weight) land 63; rest = fold_in i.rest; weight = 1 }
let rec shift by = function Halt -> Halt | Then i -> Then { i with rest = shift by i.rest; opcode = (i.opcode + by) land 63 }

let rec pile n below = if n = 0 then below else pile (n - 1) (Some { seen = 0; label = n; below })
let rec visit total = function None -> total | Some c -> c.seen <- c.label land 7; visit (total + c.seen) c.below
let rec relabel = function None -> None | Some c -> Some { c with below = relabel c.below; label = c.label + c.seen }

let rec rounds n total code cells =
  if n = 0 then total
  else
    let total = (weigh total code + visit 0 cells) land 0xffffff in
    rounds (n - 1) total (shift n (fold_in code)) (relabel cells)

let () = print_int (rounds 60 0 (emit 4_000 Halt) (pile 4_000 None))
