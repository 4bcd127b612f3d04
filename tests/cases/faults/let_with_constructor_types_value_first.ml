(* `let W d = e` is typed as a match, so e's type picks W, and f's `A` is a's: the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
type a = A of int * int | None_a
type w1 = W of a
type b = A of int * int
type w2 = W of b
let get = lazy (W None_a : w1)
let f l = let W d = Lazy.force get in match l with [] -> d | x :: _ -> A (x, x + 1)
let () = print_int (Hashtbl.hash (f (mk 3)))
