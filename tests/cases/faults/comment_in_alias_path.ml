(* An alias whose path holds a comment must still compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module M = struct let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r end
let g = M. (* c *) inc
let () = List.iter print_int (g (mk 3))
