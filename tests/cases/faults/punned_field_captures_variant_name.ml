(* A call of a variant must not reach a variable that only record puns bind and use. *)
type r = { inc_reuse1 : int list -> int list }
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let f { inc_reuse1 } = List.iter print_int (inc (mk 3)); { inc_reuse1 }
let _ = f { inc_reuse1 = List.rev }
