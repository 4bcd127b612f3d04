(* A shadowed function over a hidden type leaves no variant in the signature. *)
open struct type t = N | C of int * t end
let rec b n = if n = 0 then N else C (n, b (n - 1))
let rec i = function N -> N | C (x, r) -> C (x + 1, i r)
let () = match i (b 3) with C (x, _) -> print_int x | N -> ()
let b = () and i = ()
