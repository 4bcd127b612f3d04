(* Without its parenthesis, the float would run into the next word. *)
type t = P of int * float
let f c (P (a, _)) = if c then P (a, 0.)else P (a + 1, 1.)
let () = match f true (P (Sys.opaque_identity 1, 2.)) with P (a, _) -> print_int a
