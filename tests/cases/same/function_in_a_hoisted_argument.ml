(* The planner and the checker must agree on which arguments a step may name first. *)
type code = Halt | Then of step
and step = { op : int; rest : code }

let rec emit n = if n = 0 then Halt else Then { op = n; rest = emit (n - 1) }
let rec show = function Halt -> () | Then s -> print_int s.op; show s.rest
let rec pass last = function Halt -> Halt | Then s -> Then { op = s.op + 1; rest = pass (Some succ) s.rest }
let () = show (pass None (emit 5))
