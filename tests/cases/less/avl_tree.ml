(* allocation at most 0.15: rotations on inline records *)
type 'a tree = Empty | Node of { left : 'a tree; key : 'a; right : 'a tree; height : int }
let height = function Empty -> 0 | Node { height; _ } -> height
let node left key right = Node { left; key; right; height = 1 + max (height left) (height right) }
let balance l k r =
  if height l > height r + 1 then
    match l with
    | Node { left = a; key = x; right = b; _ } when height a >= height b -> node a x (node b k r)
    | Node { left = a; key = x; right = Node { left = b; key = y; right = c; _ }; _ } ->
      node (node a x b) y (node c k r)
    | _ -> assert false
  else if height r > height l + 1 then
    match r with
    | Node { left = a; key = x; right = b; _ } when height b >= height a -> node (node l k a) x b
    | Node { left = Node { left = a; key = y; right = b; _ }; key = x; right = c; _ } ->
      node (node l k a) y (node b x c)
    | _ -> assert false
  else node l k r
let rec add x = function
  | Empty -> node Empty x Empty
  | Node { left; key; right; _ } as t ->
    if x < key then balance (add x left) key right
    else if x > key then balance left key (add x right)
    else t
let () =
  let keys = List.init 30_000 (fun i -> i * 7919 mod 100_003) in
  print_int (height (List.fold_left (fun t x -> add x t) Empty keys))
