(* A pattern reads a local ref that its sibling writes. *)
let mk n = (n, n)
let f (a, _) = let n = ref 0 in ((incr n; a), match n with { contents } -> contents)
let () = print_int (snd (f (mk 1)))
