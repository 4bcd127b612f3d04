(* OCaml 4.13 joins a one-armed `function` with the `fun` in its arm, so a partial application reads the pair after its reuse. *)
let f = function (a, b) -> fun () -> a - b
let swap (a, b) = (b, a)
let go n = let p = (n, n + 1) in let g = f p in let q = swap p in print_int (g ()); print_int (fst q)
let () = go 3
(* With no partial application in between, the pair is reused. *)
let () = let rec again n p = if n = 0 then p else again (n - 1) (swap p) in print_int (fst (again 3 (Sys.opaque_identity 1, 2)))
