(* A loop's call stays apart from an argument that follows the operator's `)` at once. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec ( +@ ) l k = match l with [] -> [] | x :: r -> (x + k) :: (+@)r k
let () = List.iter print_int (mk 4 +@ 1)
