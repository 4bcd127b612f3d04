(* __LINE__ must be the same in a copy of a function whose name spans lines. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec (
+>
) l k = match l with [] -> [] | x :: r -> (x * k + __LINE__) :: (+>) r k
let () = List.iter print_int ((+>) (mk 3) 2)
