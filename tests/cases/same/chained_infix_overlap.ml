(* A chain of one operator whose calls all go to a variant. *)
let ( |>> ) (x, y) f = (x, f y)
let run a b =
  (a, b)
  |>> max 1
  |>> succ
  |>> max 3
let () = print_int (snd (run (Array.length Sys.argv) 2))
