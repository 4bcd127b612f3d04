(* A coercion compiles to nothing, so its result is still a late read. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let f = function
  | [] -> (0, [])
  | x :: r -> let y = (x :> int) in let l = 0 :: r in (y, l)
let () = let n, l = f (range 5 7) in show (n :: l)
