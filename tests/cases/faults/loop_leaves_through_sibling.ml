(* before OCaml 5.0 *)
(* A loop that leaves by a tail call and is entered again must take no more stack than the recursion did. *)
let depth = 400_000
let rec text = function [] -> [] | 0 :: r -> escape r | x :: r -> (x + 1) :: text r
and escape = function [] -> [] | _ :: r -> text r
let rec input n acc = if n = 0 then acc else input (n - 1) (n :: 0 :: 7 :: acc)
let () = print_int (List.length (text (input depth [])))
