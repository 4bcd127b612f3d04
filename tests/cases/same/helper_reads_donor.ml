(* A helper must not be handed a cell that it still reads. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
type t = Leaf | Node of t * int * t
let node l x r = Node (l, x, r)
let rec make n = if n = 0 then Leaf else node (make (n - 1)) n (make (n - 1))
let rec sum = function Leaf -> 0 | Node (l, x, r) -> (3 * sum l) + x + (5 * sum r)
let above t x = Node (t, x, Leaf)
let wrap = function Leaf -> Leaf | Node (_, x, _) as t -> above t x
let twice = function Leaf -> Leaf | Node (l, x, r) -> let make = node r x in make (make l)
let mirror = function Leaf -> Leaf | Node (l, x, r) -> node r (x + 1) l
let () = show [sum (wrap (make 2)); sum (twice (make 2)); sum (mirror (make 2))]
