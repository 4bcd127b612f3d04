(* A word in opaque code need not be a use of the variable. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let g = function
  | x :: r when x > 0 -> let l = 0 :: r in ignore (lazy (let x = 1 in x)); l
  | l -> l
let () = show (g (range 1 3))
