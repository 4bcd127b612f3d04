(* A parameter that the implementation drops decides which A is meant. *)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
type a = Z of int | A of int * int
type b = A of int * int | Y of int
module K : sig type 'a key val k : a key val get : 'a key -> (unit -> 'a) -> 'a end = struct type 'a key = int let k = 0 let get _ f = f () end
let make n = A (n, n + 1)
let go n = match K.get K.k (fun () -> A (n, n + 1)) with A (x, y) -> A (y, x) | _ -> Y 0
let () = match go (Sys.opaque_identity 3), make 1 with A (x, y), _ -> pr [x; y] | Y _, _ -> pr []
