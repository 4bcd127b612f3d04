(* An external of "%loc_FUNCTION" names the same function as before. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
external here : string = "%loc_FUNCTION"
let rec f = function [] -> print_string here; [] | x :: r -> x + 1 :: f r
let () = List.iter print_int (f (mk 2))
