(* A file that makes warning 44 an error still compiles (--goal memory --no-specialize). *)
[@@@warning "@44"]
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3))
