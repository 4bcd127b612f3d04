(* The first binding gives v its type before g is typed, so the `A` in g is an X.a: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module rec X : sig type a = A of int * int | N end = X
type b = A of int * int | N
let show (v : X.a) = print_int (Hashtbl.hash v)
let f v l = let () = show v and g l = match l with [] -> v | x :: _ -> A (x, x + 1) in show (g l)
let () = f X.N (mk 3)
