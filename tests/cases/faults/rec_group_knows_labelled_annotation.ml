(* from OCaml 5.4 (seen there; invalid on 4.13): the annotation of ~v is known before f is typed, so the `A` in f is an X.a: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module rec X : sig type a = A of int * int | N end = X
type b = A of int * int | N
let show (v : X.a) = print_int (Hashtbl.hash v)
let rec f l = match l with [] -> () | x :: _ -> g ~v:(A (x, x + 1))
and g ~(v : X.a) = show v
let () = f (mk 3)
