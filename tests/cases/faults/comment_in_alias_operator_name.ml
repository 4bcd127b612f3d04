(* An alias whose operator name holds a comment must still compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let ( (* c *) +> ) = inc
let () = List.iter print_int ((+>) (mk 3))
