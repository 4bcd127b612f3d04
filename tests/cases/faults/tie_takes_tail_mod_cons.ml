(* A tie does not inherit [@tail_mod_cons], which gives warning 71; from OCaml 4.14 *)
type a = N | C of int * a
type b = N | D
let rec b n : a = if n = 0 then N else C (n, b (n - 1))
let[@tail_mod_cons] rec cp = function [] -> [] | x :: r -> x :: cp r
and i = function C (0, r) -> C (1, r) | N -> N | C (x, r) -> C (x + 1, i r)
let () = match i (b 3) with C (x, _) -> print_int x | N -> ()
