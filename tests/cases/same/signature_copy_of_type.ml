(* A signature makes a new type with the same constructors. *)
module M : sig type t = A of int * int | B val mk : int -> t end = struct type t = A of int * int | B let mk n = if n = 0 then B else A (n, n + 1) end
module N : sig type t = A of int * int | B end = M
open N
let f x = let open M in match x with A (a, b) -> A (b, a) | B -> B
let () = ignore (A (1, 2), B); match f (M.mk 1) with M.A (a, _) -> print_int a | M.B -> ()
