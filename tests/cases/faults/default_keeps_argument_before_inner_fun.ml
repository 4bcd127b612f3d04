(* OCaml 5.4 runs a default before an inner `fun` gets its argument, so a partial application keeps a pair that is then reused. *)
let saved = ref (0, 0)
let f p ?(d = saved := p) () = fun () -> d
let swap (a, b) = (b, a)
let go n = let p = (n, n + 1) in let _g = f p () in print_int (fst (swap p)); print_int (fst !saved)
let () = go 3
(* With no partial application in between, the pair is reused. *)
let () = let rec again n p = if n = 0 then p else again (n - 1) (swap p) in print_int (fst (again 3 (Sys.opaque_identity 1, 2)))
