(* File names and line numbers must stay after a directive whose number needs more than 32 bits. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
# 5000000000 "x.ml"
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3)); print_string __FILE__; print_int __LINE__
