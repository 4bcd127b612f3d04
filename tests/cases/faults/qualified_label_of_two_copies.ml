(* A module re-exports two sealed copies of one record, which tempts a helper to take a qualified label for the later one. *)
module I = struct type t = { x : int; y : int } end
module type S = sig type t = { x : int; y : int } end
module A : S = I
module B : S = I
module M = struct type a = A.t = { x : int; y : int } type b = B.t = { x : int; y : int } end
let mk n : M.a = { M.x = n; y = n + 1 }
let swap (p : M.a) : M.a = match p with { M.x; y } -> { M.x = y; y = x }
let () = print_int (swap (mk (Sys.opaque_identity 4))).A.x
