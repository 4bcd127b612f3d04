(* Only the expected type says that the parameter has an optional argument. *)
let mk n = (n, n)
let opt ?(d = 1) x = d + x
let f (a, _) : ((?d:int -> int -> int) -> int) * int = ((fun g -> g 1), a)
let () = let g, n = f (mk 2) in print_int (g opt + n)
