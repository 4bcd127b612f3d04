(* No older version of the tree is kept, so each insertion can update its path in place. *)

let rec fill n tree = if n = 0 then tree else fill (n - 1) (Tree.insert (n * n mod 100_003) tree)

let () = Printf.printf "%d keys\n" (Tree.size (fill 100_000 Tree.Leaf))
