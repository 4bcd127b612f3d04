(* peak at most 1.5 *)
(* Each level builds a row and drops it. The recursion shrinks its tree, but its rows pile up. *)
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
type tree = Leaf | Node of tree * int * tree
type row = Row of int list * int
let rec scale k = function [] -> [] | x :: r -> (x * k) :: scale k r
let rec sum acc = function [] -> acc | x :: r -> sum (acc + x) r
let row k base = Row (scale k base, k)
let weight (Row (_, n)) = n
let rec total base = function
  | Leaf -> Row ([], 0)
  | Node (l, k, r) -> (match row k base with Row (items, _) ->
      let s = sum 0 items in
      let a = weight (total base l) in
      let b = weight (total base r) in
      Row ([], s + a + b))
let rec spine n = if n = 0 then Leaf else Node (Leaf, n, spine (n - 1))
let () = print_int (weight (total (upto 10_000 []) (spine 400)))
