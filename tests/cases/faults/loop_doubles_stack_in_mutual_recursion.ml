(* A recursion along a list needs no more stack than it did (8 MB here); before OCaml 5.0 *)
let rec f = function [] -> [] | x :: r -> if x land 1 = 0 then x :: f r else g r
and g l = f l
let rec up n a = if n = 0 then a else up (n - 1) (n :: a)
let () = print_int (List.length (f (up 800000 [])))

