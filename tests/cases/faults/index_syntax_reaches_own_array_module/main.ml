(* a.(0) calls the project's own Array.get, so the header must not demand that Array is Stdlib's. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk [| 5; 5 |].(0)))
