(* Just after the definition, a constructor that two of its types share means the first. *)
[@@@warning "-30"]
type a = Z of int | A of int * int and b = A of int * int
let make n = A (n, n + 1)
let flip = function A (x, y) -> A (y, x) | v -> v
let () = match flip (make (Sys.opaque_identity 3)) with A (x, y) -> Printf.printf "A %d %d\n" x y | _ -> print_endline "other"
