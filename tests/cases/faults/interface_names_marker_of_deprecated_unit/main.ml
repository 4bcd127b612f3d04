(* The line added to w.mli must not raise the alert that w.mli silences where it names Old. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk (W.size 3)))
