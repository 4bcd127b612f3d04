(* A pun may stand apart from its sign, and a label may not. *)
let rec inc = function [] -> [] | x :: r -> x + 1 :: inc r
let app ~inc l = inc l
let () = List.iter print_int (app ~ inc (List.init 3 succ))
