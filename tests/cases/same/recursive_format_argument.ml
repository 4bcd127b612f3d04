(* The string is a format only because the function's own type is known by then. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec f fmt l = match l with [] -> [] | x :: r -> Printf.printf fmt x; x + 1 :: f ", %d" (List.rev r)
let l = range 1 3
let () = show (f "%d" l)
