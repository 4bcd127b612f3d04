(* A loop's jump stays apart from the keyword before an operator and the argument after it. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec ( +@ ) l k = match l with [] -> [] | x :: r -> if x > 1 then (x + k) :: ( +@ ) r k else(+@)r k
let () = List.iter print_int (mk 4 +@ 1)
