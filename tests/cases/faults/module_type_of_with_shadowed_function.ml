(* `module type of M` must not demand the variants of a function that M shadows. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module M = struct
  let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
  let () = List.iter print_int (inc (mk 3))
  let inc (l : int list) = l
end
module K : module type of M = struct let inc l = l end
