(* `module type of M` demands no variant of a function that M shadows. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module M = struct
  let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
  let inc () = inc (mk 3)
end
module N : module type of M = struct let inc () = [] end
let () = List.iter print_int (M.inc () @ N.inc ())
