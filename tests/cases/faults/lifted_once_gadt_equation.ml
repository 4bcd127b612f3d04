(* A polymorphic capture is used once, under the equation of a GADT. *)
type _ w = I : int w | S : string w
let go (type a) (w : a w) (x : a) = let id = Fun.id in let f k : int = match w with I -> id x + k | S -> k in f 1 + f 2
let run n = go I n + go S "a"
let () = print_int (run (Sys.opaque_identity 3))
