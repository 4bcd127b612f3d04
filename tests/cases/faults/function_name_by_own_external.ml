(* The function's name stays when it is read through another name for %loc_FUNCTION. *)
external here : string = "%loc_FUNCTION"
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> print_string here; [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3))
