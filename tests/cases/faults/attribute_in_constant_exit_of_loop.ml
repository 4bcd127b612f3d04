(* The attribute stands in a constant pair, which a loop would take apart. *)
module D : sig val l : int list [@@deprecated] end = struct let l = List.init 1 succ end
let rec f = function
  | [] -> (D.l [@alert "-deprecated"], [0])
  | x :: r -> let a, b = f r in if x > 2 then (x :: a, b) else (a, x :: b)
let () = let a, b = f (List.init 5 succ) in print_int (List.length a + List.length b)
