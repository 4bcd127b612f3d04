(* A callback uses a capture at both sides of the equation of a GADT. *)
type _ w = I : int w
let r3 (type a) (w : a w) (v : a) l = match w with I -> List.fold_left (fun best x -> if x > v + 1 then v else best) v l
let () = print_int (r3 I 1 [1])
