(* A set of integers, as a search tree. *)

type t = Leaf | Node of t * int * t

let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r

(* As written, this copies the path from the root to the new key. *)
let rec insert (x : int) = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) ->
      if x > v then Node (l, v, insert x r)
      else if x < v then Node (insert x l, v, r)
      else Node (l, v, r)
