(* allocation at most 0.05: polymorphic variants with no type, and with one that has a parameter. *)
let rec build d =
  if d = 0 then `Num d
  else if d land 1 = 0 then `Add (build (d - 1), build (d - 1))
  else `All [ build (d - 1); `Neg (build (d - 1)); `Zero ]

let rec shift = function
  | `Zero -> `Zero
  | `Num n -> `Num (n + 1)
  | `Neg e -> `Neg (shift e)
  | `Add (a, b) -> `Add (shift b, shift a)
  | `All l -> `All (List.map shift l)

let rec eval = function
  | `Zero -> 0
  | `Num n -> n
  | `Neg e -> 1 - eval e
  | `Add (a, b) -> eval a + (2 * eval b)
  | `All l -> List.fold_left (fun sum e -> (sum + eval e) land 0xffff) 0 l

type 'a tree = [ `Leaf | `Node of 'a tree * 'a * 'a tree ]

let rec insert (x : int) : int tree -> int tree = function
  | `Leaf -> `Node (`Leaf, x, `Leaf)
  | `Node (l, v, r) -> if x < v then `Node (insert x l, v, r) else if x > v then `Node (l, v, insert x r) else `Node (l, v, r)

let rec size : _ tree -> int = function `Leaf -> 0 | `Node (l, _, r) -> size l + 1 + size r
let rec again n e = if n = 0 then e else again (n - 1) (shift e)
let rec fill n t = if n = 0 then t else fill (n - 1) (insert (n * 7919 mod 1009) t)
let () = Printf.printf "%d %d" (eval (again 100 (build 10))) (size (fill 20_000 `Leaf))
