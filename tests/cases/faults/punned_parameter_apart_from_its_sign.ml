(* A pun may stand apart from its sign, and a label may not. *)
type r = {a : int; b : int}
let f ~ p = let a = p.a and b = p.b in {a = b; b = a}
let () = let r = f ~p:{a = Sys.opaque_identity 1; b = 2} in print_int r.a; print_int r.b
(* A pun that touches its sign can be named. *)
let g ~p = let a = p.a and b = p.b in {a = b; b = a}
let () = print_int (g ~p:{a = Sys.opaque_identity 1; b = 2}).a
