(* `let exception` is expansive, so id is weak and the `A` is a b: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
type b = A of int * int | BN
type a = A of int * int | N
let f l = let id = let exception E in fun y -> y in ignore (id BN); match l with [] -> () | x :: _ -> print_int (Hashtbl.hash (id (A (x, x + 1))))
let () = f (mk 3)
