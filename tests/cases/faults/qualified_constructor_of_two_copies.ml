(* A module re-exports two results of one functor, which tempts a helper to take a qualified constructor for the later one. *)
module F () = struct type t = P of int * int end
module A = F ()
module B = F ()
module M = struct type a = A.t = P of int * int type b = B.t = P of int * int end
let make n : M.a = M.P (n, 1)
let swap (M.P (x, y) : M.a) : M.a = M.P (y, x)
let () = let (A.P (x, _)) = swap (make (Sys.opaque_identity 4)) in print_int x
