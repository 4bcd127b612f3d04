(* Recursion under a constructor, in many of the ways that it can be written. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = print_endline (String.concat " " (List.map string_of_int l))

let rec labelled ~by ?(less = 0) = function [] -> [] | x :: r -> (x + by - less) :: labelled ~less ~by r
let rec optional ?(by = 1) l = match l with [] -> [] | x :: r -> (x + by) :: optional r
let rec typed : int list -> int list = function [] -> [] | x :: r -> (x * 2) :: typed r
let rec result l : int list = match l with [] -> [] | x :: r -> ((x * 2 : int) :: (result r : int list))
let rec tupled (xs, ys) = match (xs, ys) with x :: xs, y :: ys -> (x + y) :: tupled (xs, ys) | _ -> []
let rec piped = function [] -> [] | x :: r -> (x + 1) :: (r |> piped)
let rec shadows = function [] -> [] | x :: r -> let a, x' = shadows' r in let r = x + 1 in r :: a @ x'
and shadows' = function
  | [] -> ([], [])
  | x :: r -> let a, b = shadows' r in let r = x in let x = r + 1 in (x :: b, a)

let rec guarded = function
  | [] -> ([], [])
  | x :: r -> (
      let a, b = guarded r in
      match x with 0 -> (a, b) | n when n > 4 -> (a, x :: x :: b) | _ -> begin x :: a, b end)

let rec three = function
  | [] -> ([], [], [])
  | x :: r -> let a, b, c = three r in if x mod 3 = 0 then (x :: a, b, c) else (c, a, x :: b)

let rec unzip = function [] -> ([], []) | (k, v) :: r -> let ks, vs = unzip r in (k :: ks, v :: vs)

type tree = Leaf | Node of { left : tree; key : int; right : tree } | Skip of float * tree

let rec plant k = function
  | Leaf -> Node { left = Leaf; key = k; right = Leaf }
  | Skip (w, t) -> Skip (w +. 1., plant k t)
  | Node { left; key; right } ->
      if k < key then Node { right; key; left = plant k left } else Node { left; right = plant k right; key }

let rec keys = function
  | Leaf -> []
  | Skip (w, t) -> int_of_float w :: keys t
  | Node { left; key; right } -> keys left @ (key :: keys right)

let local by l =
  let rec go = function [] -> [] | x :: r -> if x = 7 then raise Exit else (x + by) :: go r in
  try go l with Exit -> [ by ]

let () =
  let fresh () = range 0 (Sys.opaque_identity 6) in
  show (local 1 (piped (result (typed (optional ~by:5 (labelled ~by:2 ~less:1 (fresh ())))))));
  show (tupled (fresh (), shadows (fresh ())));
  let a, b = guarded (fresh ()) in
  show (typed a @ piped b);
  let a, b, c = three (fresh ()) in
  show (piped a @ piped b @ piped c);
  let ks, vs = unzip (List.map (fun x -> (x, float x)) (fresh ())) in
  show (piped ks @ List.map int_of_float vs);
  show (keys (List.fold_left (fun t k -> plant (k * 5 mod 7) t) (Skip (Sys.opaque_identity 0., Leaf)) (fresh ())));
  show (local 3 (range 1 9))
