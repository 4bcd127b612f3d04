(* The lazy expression fixes the named type variable, so the `A` is an X.a: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module rec X : sig type a = A of int * int | N end = X
type b = A of int * int | N
let show (v : X.a) = print_int (Hashtbl.hash v)
let f l = let _ = lazy (X.N : 'a) in match l with [] -> () | x :: _ -> let v : 'a = A (x, x + 1) in show v
let () = f (mk 3)
