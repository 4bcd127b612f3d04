(* `-. 1e3` is a constant, so p is a value and must stay polymorphic. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let id y = y
let f l = match l with [] -> () | x :: _ -> let p = ((let _ = -. 1e3 in x), id) in
  Lazy.force (lazy (print_int (snd p 1); print_string (snd p "a")))
let () = f (mk 3)
