(* A tuple under this let runs from left to right. *)
let say x = print_int x; x
let f (a, b) = let ((), _) as p = (ignore (say a), say b) in p
let mk n = (n, n + 1)
let () = print_int (snd (f (mk 1)))
