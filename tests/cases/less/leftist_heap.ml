(* allocation at most 0.10: a heap whose helper builds the node *)
type heap = Leaf | Node of int * int * heap * heap
let rank = function Leaf -> 0 | Node (r, _, _, _) -> r
let make x a b = if rank a >= rank b then Node (rank b + 1, x, a, b) else Node (rank a + 1, x, b, a)
let rec merge h k =
  match h, k with
  | Leaf, t | t, Leaf -> t
  | Node (_, x, a, b), Node (_, y, c, d) ->
    if x <= y then make x a (merge b k) else make y c (merge h d)
let insert x h = merge (Node (1, x, Leaf, Leaf)) h
let rec drain sum = function
  | Leaf -> sum
  | Node (_, x, a, b) -> drain ((sum * 31 + x) land 0xffffff) (merge a b)
let () =
  let h = ref Leaf in
  for i = 1 to 50_000 do h := insert (i * 7919 mod 10_007) !h done;
  print_int (drain 0 !h)
