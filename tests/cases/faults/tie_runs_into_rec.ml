(* A tie before an operator stays apart from `rec`. *)
type a = N | C of int * a
type b = N | D
let rec b n : a = if n = 0 then N else C (n, b (n - 1))
let rec(+@) k = function C (0, r) -> C (1, r) | N -> N | C (x, r) -> C (x + 1, ( +@ ) k r)
let () = match 1 +@ b 3 with C (x, _) -> print_int x | N -> ()
