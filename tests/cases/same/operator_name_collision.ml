(* An operator and a function that is named after its symbol. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec ( @ ) a b = match a with [] -> b | x :: r -> x :: (r @ b)
let rec at a b = match a with [] -> b | x :: r -> at r (x :: b)
let () = show (range 1 3 @ range 4 5); show (at (range 1 3) (range 4 5))
