(* Each node has one field, but that leads to the same subtree twice. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
type t = Leaf | Node of fork
and fork = { left : t; right : t }
let rec shared n = if n = 0 then Leaf else let t = shared (n - 1) in Node { left = t; right = t }
let rec grow = function
  | Leaf -> Node { left = Leaf; right = Leaf }
  | Node { left; right } -> Node { left = grow right; right = grow left }
let rec size = function Leaf -> 1 | Node { left; right } -> size left + size right
let () = show [size (grow (shared 3)); size (grow (grow Leaf))]
