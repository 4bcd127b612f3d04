(* A member of a group that ends in `;` and is not the last must be copied into text that parses. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let inc = function [] -> [] | x :: r -> (x + 1) :: r;
and other x = x
let () = other (List.iter print_int (inc (mk 3)))
