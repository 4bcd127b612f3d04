(* Insertion into a red-black tree. The third argument is the order of the keys, "descending" or
   "random". *)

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

let rec add_descending n tree = if n = 0 then tree else add_descending (n - 1) (add n tree)

let rec add_random n seed tree =
  if n = 0 then tree
  else add_random (n - 1) ((seed * 1103515245 + 12345) land 0x3fffffff) (add (seed lsr 6) tree)

let rec checksum acc = function
  | Leaf -> acc
  | Node (_, left, key, right) -> checksum ((checksum acc left * 31 + key) land 0xffffff) right

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  let is_random = Sys.argv.(3) = "random" in
  let total = ref 0 in
  for seed = 1 to repeat do
    let tree = if is_random then add_random size seed Leaf else add_descending size Leaf in
    total := checksum !total tree
  done;
  Printf.printf "%d\n" !total
