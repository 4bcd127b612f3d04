(* The N of a constructor that its type picks is the only use of the open. *)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
module M = struct type a = A of int * int type b = A of int * int | Y end
module O = struct module N = M end
open O
let make n : M.a = A (n, n)
let step (r : M.a) : M.a = match r with A (x, y) -> N.A (y + 1, x)
let () = match step (make (Sys.opaque_identity 3)) with A (x, y) -> pr [x; y]
