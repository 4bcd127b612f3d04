(* allocation at most 0.7: stack_ is a plain name. *)
let rec f = function [] -> [] | x :: r -> let stack_ = f r in (x + 1) :: stack_
let () = print_int (List.length (f (f (f (List.init 20000 Fun.id)))))
