(* Line numbers stay in a copy whose attribute after `let` spans two lines. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let[@warning
  "-27"] rec inc = function [] -> [__LINE__] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3))
