(* A doc comment that starts after `;;` on the line above its item must not gain warning 50. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1);; (** About inc. *)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3))
