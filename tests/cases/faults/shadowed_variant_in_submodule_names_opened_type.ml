(* A shadowed function in a submodule must not export a variant whose type an outer open hides. *)
open struct type t = A end
module M = struct
  let rec mk n = if n = 0 then [] else n :: mk (n - 1)
  let rec f (d : t) = function [] -> [] | x :: r -> (x + 1) :: f d r
  let () = List.iter print_int (f A (mk 3))
  let f = 0
end
