(* The copy of a val from a named signature must not join lines: no warning 50. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module type S = sig val inc : int list -> int list [@@foo let a = 1

(** text *)

let b = 2] end
module M : S = struct let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r end
let () = List.iter print_int (M.inc (mk 3))
