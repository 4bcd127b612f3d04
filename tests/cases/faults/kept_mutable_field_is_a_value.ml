(* `{r with k = x}` is a value though it keeps a mutable field, so p must stay polymorphic (--goal memory). *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
type r = {mutable m : int; k : int}
let id y = y
let f r l = match l with [] -> () | x :: _ -> let p = ({r with k = x}, id) in
  Lazy.force (lazy (print_int (snd p 1); print_string (snd p "a")))
let () = f {m = 1; k = 2} (mk 3)
