(* The compiler reads the annotation in g's body before it types f, so f's record is an X.a: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module rec X : sig type a = { y : int; x : int } end = X
type b = { x : int; y : int }
let rec f l = match l with [] -> g 0 | h :: _ -> { x = h; y = 7 }
and g n = ({ X.x = n; y = n } : X.a)
let () = print_int (f (mk 3)).X.x
