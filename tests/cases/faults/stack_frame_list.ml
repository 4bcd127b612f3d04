(* before OCaml 5.0: Running sums from the right, at a depth that the original survives in 8 MiB of stack. *)
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let rec sums = function [] -> [] | x :: r -> (match sums r with [] -> [ x ] | y :: _ as t -> (x + y) :: t)
let () = print_int (List.hd (sums (upto 400_000 [])))
