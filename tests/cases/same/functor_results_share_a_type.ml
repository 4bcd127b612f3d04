(* Two results of one functor have different types. *)
module F (X : sig type t end) = struct type t = C of X.t * X.t | N end
module A = F (Int)
module B = F (String)
open A
let f (x : B.t) : B.t = match x with C (a, b) -> C (b, a) | N -> N
let () = ignore (C (1, 2), N); match f (B.C (Sys.argv.(0), "b")) with B.C (a, _) -> print_string a | B.N -> ()
