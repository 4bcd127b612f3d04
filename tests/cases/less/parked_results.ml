(* allocation at most 0.05: a map whose function has an effect, and so runs after the recursive call *)
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let calls = ref 0
let[@inline never] count x = incr calls; (x + !calls) land 0xffff
let rec counted = function [] -> [] | x :: r -> count x :: counted r
let rec map f = function [] -> [] | x :: r -> f x :: map f r
let rec again n l = if n = 0 then l else again (n - 1) (map count (counted l))
let () = print_int (List.fold_left ( + ) 0 (again 50 (upto 2000 [])))
