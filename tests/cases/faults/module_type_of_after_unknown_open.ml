(* `module type of M` must not demand M's variants when an open of unknown contents comes between. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module M = struct let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r end
let () = List.iter print_int (M.inc (mk 3))
module type E = sig end
open (val (module struct end : E))
module K : module type of M = struct let inc l = l end
