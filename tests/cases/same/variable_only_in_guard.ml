(* A variable that only its guard uses is another name for a field that was overwritten. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let f = function
  | [] -> []
  | x :: r -> (
      let l = 0 :: r in
      match x with y when y > 1 -> l | _ -> [])
let () = List.iter print_int (f (range 2 4)); List.iter print_int (f (range 1 4))
