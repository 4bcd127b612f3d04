(* A fun that unpacks a module needs its expected type. *)
module type S = sig val x : int end
let mk n = (n, n)
let f (a, _) : ((module S) -> int) * int = ((fun (module M) -> M.x + a), a)
let () = print_int (fst (f (mk 1)) (module struct let x = 1 end))
