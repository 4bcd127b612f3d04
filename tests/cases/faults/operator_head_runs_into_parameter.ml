(* An operator whose parameter follows its `)` at once still compiles. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let (+@)l k = match l with [] -> [] | x :: r -> (x + k) :: r
let () = List.iter print_int (mk 2 +@ 1)
