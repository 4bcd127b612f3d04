(* A functor whose result does not name its parameter can still be applied to an anonymous structure. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module F (X : sig type t val z : t end) = struct
  let rec inc (k : X.t) = function [] -> [] | x :: r -> (x + 1) :: inc k r
  let inc () = inc X.z (mk 3)
end
module M = F (struct type t = A let z = A end)
let () = List.iter print_int (M.inc ())

