(* allocation at most 0.1 with --goal memory, without flambda: a `let+` that only hands its operands to `Option.map`. *)
let ( let+ ) o f = Option.map f o

type tree = Leaf | Node of tree * int * int * tree

let rec span low high =
  if low > high then Leaf else let key = (low + high) / 2 in Node (span low (key - 1), key, 0, span (key + 1) high)

let rec count wanted = function
  | Leaf -> None
  | Node (l, key, n, r) ->
    if wanted < key then let+ l = count wanted l in Node (l, key, n, r)
    else if wanted > key then let+ r = count wanted r in Node (l, key, n, r)
    else Some (Node (l, key, n + 1, r))

let rec rounds n t = if n = 0 then t else match count (n * 7 mod 1000) t with Some t -> rounds (n - 1) t | None -> Leaf
let rec total = function Leaf -> 0 | Node (l, key, n, r) -> total l + (key * n) + total r
let () = print_int (total (rounds 30_000 (span 0 999)))
