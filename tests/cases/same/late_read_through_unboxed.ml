(* An unboxed constructor compiles to nothing, so its result is still a late read. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
type id = Id of int [@@unboxed]
let f = function
  | [] -> (Id 0, [])
  | x :: r -> let y = Id x in let l = 0 :: r in (y, l)
let () = let Id n, l = f (range 5 7) in show (n :: l)
