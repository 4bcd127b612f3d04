(* before OCaml 5.3, left alone *)
type t = Café of int * int | Cafè of int * int
let step = function Café (a, b) -> Cafè (a + 1, b) | x -> x
let make n = Café (n, 2)
let show = function Café _ -> "acute" | Cafè _ -> "grave"
let () = print_string (show (step (make (Array.length Sys.argv))))
