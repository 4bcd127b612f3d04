(* The type that := puts in decides which A is meant. *)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
type a = Z of int | A of int * int
type b = A of int * int | Y of int
module type S = sig type t val id : t -> t end
module M : S with type t := a = struct type t = b let id x = x let _ = (Y 1 : t) end
let go n : b = match M.id (A (n, n + 1)) with A (x, y) -> A (y, x) | _ -> Y 0
let () = match go (Sys.opaque_identity 3) with A (x, y) -> pr [x; y] | Y _ -> pr []
