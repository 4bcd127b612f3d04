(* The attribute stands in the constant part of a list that is otherwise built. *)
module D : sig val k : int [@@deprecated] end = struct let k = 1 end
let f = function [] -> [] | x :: _ -> [x + 1; D.k [@alert "-deprecated"]; 2]
let () = List.iter print_int (f (List.init 2 succ))
