(* The coercion fixes 'q, so A is of type a and the output must compile. *)
type a = Z of int * int | A of int * int
type b = A of int * int
let f p = match p with (x, y) -> let _z : a :> 'q = Z (1, 2) in Hashtbl.hash (A (y, x) : 'q)
let pair n = (n, n + 1)
let () = print_int (f (pair 1))
