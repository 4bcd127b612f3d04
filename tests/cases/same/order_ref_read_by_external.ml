(* An external reads a local ref that its sibling writes. *)
let mk n = (n, n)
external get : 'a ref -> 'a = "%field0"
let f (a, _) = let n = ref 0 in ((incr n; a), get n)
let () = print_int (snd (f (mk 1)))
