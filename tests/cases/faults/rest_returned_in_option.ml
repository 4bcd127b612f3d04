(* before OCaml 5.0 *)
(* A recursion along a list is one even if a helper hands back the rest in an option. *)
let depth = 400_000
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let next = function [] -> None | x :: r -> Some (x, r)
let rec sums l = match next l with None -> [] | Some (x, r) -> (match sums r with [] -> [x] | y :: _ as t -> (x + y) :: t)
let () = print_int (List.hd (sums (upto depth [])))
