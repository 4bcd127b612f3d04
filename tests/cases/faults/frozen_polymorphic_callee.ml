(* `L.map` may have no variant, so its one text must serve items that hold lists themselves *)
module L = struct let map t ~f = List.rev (List.rev_map f t) end
module type S = module type of L
type t = Leaf of int | Node of t list
let rec copy t = match t with Leaf _ -> t | Node ts -> Node (L.map ts ~f:(fun t -> copy t))
let rec sum = function Leaf n -> n | Node ts -> List.fold_left (fun total t -> (2 * total) + sum t) 0 ts
let () =
  let tree = Node [ Leaf 1; Node (List.init 3 (fun i -> Leaf i)); Leaf 2 ] in
  Printf.printf "%d %d" (sum (copy tree)) (sum tree)
