(* `with module M = A` gives M all of A's names, so after `open X.M`, `inc` is A's. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let pr l = List.iter (Printf.printf "%d ") l; print_newline ()
module A = struct let inc l = l end
module X : sig module M : sig end end with module M = A = struct module M = A end
let () = let open X.M in pr (inc (mk 3))
let () = pr (inc (mk 2))
