(* allocation at most 0.05: a trie whose empty node is a top-level literal *)
type trie = Node of bool * (int * trie) list
let empty = Node (false, [])
let rec add key (Node (final, children)) =
  if key = 0 then Node (true, children) else Node (final, add_child (key mod 10) (key / 10) children)
and add_child d key = function
  | [] -> [(d, add key empty)]
  | (c, t) :: rest -> if c = d then (c, add key t) :: rest else (c, t) :: add_child d key rest
let rec fill n t = if n = 0 then t else fill (n - 1) (add (n mod 1000) t)
let () = let Node (_, l) = fill 20_000 empty in print_int (List.length l)
