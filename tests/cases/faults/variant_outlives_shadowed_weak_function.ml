(* `f` has a weak type but is shadowed, so no variant of it may stay in the signature. *)
let st = ref []
let rec mk n x = if n = 0 then [] else x :: mk (n - 1) x
let rec f = function [] -> [] | x :: r -> st := [x]; x :: f r
let go x = List.length (f (mk 3 x))
let st = 0 let f = 0 let go = 0
let () = print_int (st + f + go)
