(* allocation at most 0.60: a heap with a list of children *)
type 'a heap = Empty | Heap of 'a * 'a heap list
let merge a b =
  match a, b with
  | Empty, h | h, Empty -> h
  | Heap (x, xs), Heap (y, ys) -> if x <= y then Heap (x, b :: xs) else Heap (y, a :: ys)
let rec merge_pairs = function
  | [] -> Empty
  | [h] -> h
  | a :: b :: rest -> merge (merge a b) (merge_pairs rest)
let rec fill n h = if n = 0 then h else fill (n - 1) (merge (Heap (n * 7919 mod 10_007, [])) h)
let rec drain sum = function
  | Empty -> sum
  | Heap (x, hs) -> drain ((sum * 31 + x) land 0xffffff) (merge_pairs hs)
let () = print_int (drain 0 (fill 30_000 Empty))
