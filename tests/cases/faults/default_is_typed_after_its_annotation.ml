(* The annotation picks the default `N`, so d and the `A` are X.a: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module rec X : sig type a = A of int * int | N end = X
type b = A of int * int | N
let show (v : X.a) = print_int (Hashtbl.hash v)
let f ?(d : X.a = N) l = match l with [] -> d | x :: _ -> A (x, x + 1)
let () = show (f (mk 3))
