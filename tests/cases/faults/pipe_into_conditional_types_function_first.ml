(* The compiler types `if .. then show else show` before the operand of |>, so the `A` is an X.a: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module rec X : sig type a = A of int * int | N end = X
type b = A of int * int | N
let show (v : X.a) = print_int (Hashtbl.hash v)
let f l = match l with [] -> () | x :: _ -> A (x, x + 1) |> (if x > 0 then show else show)
let () = f (mk 3)
