(* Insertion into a red-black tree, where every fifth version of the tree is kept. Which cells are
   shared is known only at run time. *)

type color = Red | Black
type tree = Leaf | Node of color * tree * int * tree

let balance color left key right =
  match color, left, key, right with
  | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
  | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
  | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
  | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
      Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (color, left, key, right)

let add x tree =
  let rec insert = function
    | Leaf -> Node (Red, Leaf, x, Leaf)
    | Node (color, left, key, right) as node ->
        if x < key then balance color (insert left) key right
        else if x > key then balance color left key (insert right)
        else node
  in
  match insert tree with Node (_, left, key, right) -> Node (Black, left, key, right) | Leaf -> Leaf

let rec versions n tree kept =
  if n = 0 then tree :: kept
  else
    let tree = add n tree in
    versions (n - 1) tree (if n mod 5 = 0 then tree :: kept else kept)

let rec leftmost_depth = function Leaf -> 0 | Node (_, left, _, _) -> 1 + leftmost_depth left

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    let depths = List.fold_left (fun total tree -> total + leftmost_depth tree) 0 (versions size Leaf []) in
    Printf.printf "%d\n" depths
  done
