(* A piped ( ! ) reads a local ref that its sibling writes. *)
let mk n = (n, n)
let f (a, _) = let n = ref 0 in ((incr n; a), n |> ( ! ))
let () = print_int (snd (f (mk 1)))
