(* An index operator that is called by its name still compiles. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec ( .%() ) l k = match l with [] -> [] | x :: r -> (x + k) :: ( .%() ) r k
let () = List.iter print_int (( .%() ) (mk 2) 1)
