(* __LINE__ must stay after an alias whose name spans lines. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let (
+>) = inc
let () = List.iter print_int ((+>) (mk 3)); print_int __LINE__
