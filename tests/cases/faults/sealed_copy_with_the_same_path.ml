(* A sealed copy of a module takes its name, which tempts a helper to take their two types for one. *)
open struct module M = struct type t = P of int * int end end
module Old = M
module M : sig type t = P of int * int end = M
open M
let make n : Old.t = P (n, 1)
let swap (P (x, y) : Old.t) : Old.t = P (y, x)
let () = let (Old.P (x, _)) = swap (make (Sys.opaque_identity 4)) and P (y, _) = P (1, 2) in print_int (x + y)
