(* The constraint on c fixes the variable in the type of g, so A is of type a and the output must compile. *)
type a = Z of int * int | A of int * int
type b = A of int * int
type 'x c = K constraint 'x = a
let g (_ : 'q c option) (v : 'q) = v
let f p = match p with (x, y) -> Hashtbl.hash (g None (A (y, x)))
let pair n = (n, n + 1)
let () = print_int (f (pair 1))
