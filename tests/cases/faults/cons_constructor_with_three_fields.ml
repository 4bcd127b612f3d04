(* A constructor (::) that does not have two fields must get a helper that compiles. *)
type t = L | (::) of int * int * t
let rec mk n = if n = 0 then L else (::) (n, n, mk (n-1))
let rec inc = function L -> L | (::) (a,b,t) -> (::) (b,a+1,inc t)
let () = match inc (mk 3) with (::) (h,_,_) -> print_int h | L -> ()
