(* An operand that copies a mutable field must run after the recursive call. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
type r = { mutable hits : int; id : int }
let shared = { hits = 0; id = 0 }
let rec f = function
  | [] -> []
  | x :: r -> shared.hits <- shared.hits + 1; { shared with id = x } :: f r
let () = show (List.map (fun r -> r.hits) (f (range 1 3)))
