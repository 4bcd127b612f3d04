(* Must still compile: B includes A after an unknown open, and C must match the type of B. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l
module A = struct let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r end
let () = pr (A.inc (mk 2))
module B = struct open! Unix include A end
module C : module type of B = struct let inc l = l end

