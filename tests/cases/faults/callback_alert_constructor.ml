(* An operator names a deprecated constructor. *)
module M = struct type t = A of int | B [@deprecated "x"]
let[@inline] b = (B [@alert "-deprecated"])
[@@@alert "-deprecated"]
let ( >>= ) m f = match m with A x -> f x | B -> B end
open M
let run k m = m >>= fun x -> A (x + k)
let () = ignore (run 1 b); print_int 1
