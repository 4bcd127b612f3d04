(* allocation at most 0.15: a search tree in a functor *)
module type ORD = sig type t val compare : t -> t -> int end
module Make (O : ORD) = struct
  type t = Leaf | Node of t * O.t * t
  let empty = Leaf
  let rec add x = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (l, y, r) as t ->
      let c = O.compare x y in
      if c < 0 then Node (add x l, y, r) else if c > 0 then Node (l, y, add x r) else t
  let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r
end
module S = Make (Int)
let () =
  let keys = List.init 30_000 (fun i -> i * 7919 mod 100_003) in
  print_int (S.size (List.fold_left (Fun.flip S.add) S.empty keys))
