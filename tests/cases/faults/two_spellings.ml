(* from OCaml 5.3, left alone *)
type old = Café of int * int | Nil0
type cur = Other of int * int | Café of int * int
let step = function Café (a, b) -> Café (a + 1, b) | x -> x
let make n = Café (n, 2)
let show x = print_string (match x with Café _ -> "Cafe" | _ -> "Other")
let () = show (step (make (Array.length Sys.argv)))
