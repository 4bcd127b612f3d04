(* Fun.id compiles to nothing, so its result is still a late read. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let f = function
  | [] -> []
  | x :: r -> let y = Fun.id x in let l = 0 :: r in print_int y; l
let () = show (f (range 5 7))
