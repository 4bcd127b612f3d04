(* The constructor that is in scope before the item is private. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
module M : sig type t = private { a : int; b : int } val mk : int -> t end = struct type t = { a : int; b : int } let mk n = { a = n; b = n } end
type t = { a : int; b : int }
module P = struct type u = A of int * int | Z end
module Q : sig type u = P.u = private A of int * int | Z end = P
open Q
let f { M.a; b } = { a = b; b = a + 1 }
let g (x : u) = match x with A (a, b) -> let open P in A (b, a) | Z -> P.Z
let () = let r = f (M.mk 1) in show [r.a; r.b]; match g (P.A (r.a, r.b)) with A (a, _) -> print_int a | Z -> ()
