(* The N of the second label is the only use of the open. *)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
module M = struct type r = { a : int; b : int } end
module O = struct module N = M end
open O
let make n = { M.a = n; M.b = n }
let step r = match r with { M.a; b } -> { M.a = b + 1; N.b = a }
let () = let r = step (make (Sys.opaque_identity 3)) in pr [r.M.a; r.M.b]
(* One qualifier for all labels is repeated by the helper. *)
let turn r = match r with { M.a; b } -> { M.a = b; M.b = a }
let () = pr [ (turn (make (Sys.opaque_identity 3))).M.a ]
