(* The annotation inside an alias pattern types the alias, so A is of type a and the output must compile. *)
type a = Z of int * int | A of int * int
type b = A of int * int
let f p = match p with (x, y) -> let (([] : a list) as n) = [] in Hashtbl.hash [n; [A (y, x)]]
let pair n = (n, n + 1)
let () = print_int (f (pair 1))
