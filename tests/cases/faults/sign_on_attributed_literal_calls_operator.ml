(* `- (1 [@a])` calls the local ( ~- ), which must see the list unchanged; from OCaml 5.4 *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let rec sum = function [] -> 0 | x :: r -> x + sum r
let f l = let ( ~- ) n = n + sum l in let k = inc l in let s = - (1 [@a]) in s :: k
let () = List.iter print_int (f (mk 3))
