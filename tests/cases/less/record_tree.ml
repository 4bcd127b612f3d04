(* allocation at most 0.10: a tree whose nodes are records *)
type t = Empty | Node of node
and node = { l : t; k : int; r : t }
let rec add x = function
  | Empty -> Node { l = Empty; k = x; r = Empty }
  | Node n -> if x < n.k then Node { n with l = add x n.l } else Node { n with r = add x n.r }
let rec size = function Empty -> 0 | Node n -> size n.l + 1 + size n.r
let rec fill i t = if i = 0 then t else fill (i - 1) (add (i * 7919 mod 100_003) t)
let () = print_int (size (fill 30_000 Empty))
