(* A variable that another arm's twin passes on is not itself used. *)
[@@@warning "-27-11"]
let rec f = function
  | a :: _ -> if a = 0 then raise Exit else []
  | [] -> []
  | x :: r -> 1 :: f r
let () = print_int (List.length (f []))
