(* before OCaml 5.0 *)
(* A recursion along a list is one even if a helper hands back the rest in a pair. *)
let depth = 220_000
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let rec span p = function x :: r when p x -> let a, b = span p r in (x :: a, b) | l -> ([], l)
let rec groups = function [] -> [] | x :: r -> let same, rest = span (fun y -> y = x) r in (match groups rest with [] -> [x] | y :: _ as t -> (x + y + List.length same) :: t)
let () = print_int (List.hd (groups (upto depth [])))
