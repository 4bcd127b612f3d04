(* Loops whose steps build several cells, leave holes in different fields, or build fresh cells. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = List.iter (Printf.printf "%d ") l; print_newline ()

let rec swap_pairs = function x :: y :: r -> y :: (x :: swap_pairs r) | short -> short
let rec spread sep = function [] -> [] | [ x ] -> [ x ] | x :: r -> x :: sep :: spread sep r
let rec bound = function [] -> [] | x :: r -> let rest = bound r in if x mod 2 = 0 then rest else x * x :: rest
let rec map f = function [] -> [] | x :: r -> f x :: map f r

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
let rec insert (x : int) = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, k, r) as t -> if x < k then Node (insert x l, k, r) else if x > k then Node (l, k, insert x r) else t
let rec twist = function
  | Leaf -> Leaf
  | Node (Node (a, x, b), y, c) -> Node (a, x, Node (twist c, y, b))
  | Node (l, k, r) -> let s = twist r in Node (s, k, l)
let rec split (x : int) = function
  | Leaf -> (Leaf, Leaf)
  | Node (l, k, r) ->
    if k < x then let a, b = split x r in (Node (l, k, a), b) else let a, b = split x l in (a, Node (b, k, r))
let rec print = function
  | Leaf -> print_char '.'
  | Node (l, k, r) -> print_char '('; print l; print_int k; print r; print_char ')'
let rec fill n t = if n = 0 then t else fill (n - 1) (insert (n * 37 mod 23) t)

type path = Stop | Turn of { next : path; angle : int; line : int } | Walk of float * path
let rec walk n = if n = 0 then Stop else if n mod 3 = 0 then Walk (float n, walk (n - 1)) else Turn { angle = n; line = 0; next = walk (n - 1) }
let rec mirror = function
  | Stop -> Stop
  | Walk (d, p) -> Walk (d +. 1., mirror p)
  | Turn { next; angle; line } when angle > 4 -> Turn { next = mirror next; line = angle; angle = line }
  | Turn { next; angle; _ } ->
    Turn { next = mirror
             next; angle; line = __LINE__ }
let rec trace = function
  | Stop -> print_newline ()
  | Walk (d, p) -> print_float d; trace p
  | Turn { next; angle; line } -> Printf.printf " %d:%d " angle line; trace next

let () =
  show (swap_pairs (range 1 7));
  show (spread 0 (range 1 5));
  show (bound (range 1 8));
  show (bound (range 2 8));
  show (map (fun x -> x * 3) (range 1 5));
  show (map (fun x -> print_int x; x) (range 1 5));
  (try show (map (fun x -> if x = 1 then raise Exit else 5 / (x - 3)) (range 1 5))
   with Exit -> print_endline "first" | Division_by_zero -> print_endline "third");
  print (fill 40 Leaf);
  print (twist (fill 15 Leaf));
  let low, high = split 9 (fill 15 Leaf) in
  print low; print high;
  trace (mirror (walk 8))
