(* `module type of` must not demand M's variants when it reaches M through a recursive module. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module M = struct let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r end
module rec R : sig module Z = M end = struct module Z = M end
module K : module type of struct include R.Z end = struct let inc l = l end
let () = List.iter print_int (M.inc (mk 3))
