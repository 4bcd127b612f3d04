(* Once a calls a variant of b, only _u calls b. *)
let f l =
  let rec a = function [] -> [] | x :: r -> x + 1 :: b r
  and b l = a l
  and _u l = a (b l) in
  a l
let () = print_int (List.length (f (List.init 3 succ)))
