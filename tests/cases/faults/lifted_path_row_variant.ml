(* A captured value of a functor has an open variant type. *)
let a : [`A|`B] -> int = function `A -> 1 | `B -> 2
let b : [`A|`C] -> int = function `A -> 1 | `C -> 2
module F (P : sig val v : [> `A] end) = struct let run n = let f k = a P.v + b P.v + k in f n + f 2 end
include F (struct let v = `A end)
let () = print_int (run (Sys.opaque_identity 3))
