(* Must still compile: B gets its functions through a recursive module, and C must match B. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l
module A = struct let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r end
module rec R : sig module X = A end = struct module X = A end
module B = struct include R.X end
module C : module type of B = struct let inc l = l end
let () = pr (A.inc (mk 2)); pr (C.inc (mk 2))
