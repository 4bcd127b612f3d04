(* Without its parenthesis, the float would run into the next word. *)
type t = P of int * float
let g (P (a, _)) = let q = P (a + 1, 1.)in q
let () = match g (P (Sys.opaque_identity 1, 2.)) with P (a, _) -> print_int a
