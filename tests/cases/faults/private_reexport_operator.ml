(* A private re-export has taken the names of the constructors that an operator builds. *)
type 'a o = N | S of 'a
let map m f = match m with N -> N | S x -> S (f x)
let s = S 1
type 'a t = 'a o = private N | S of 'a
let g m n = map m (fun x -> x + n)
let () = match g s 2 with N -> () | S x -> print_int x
