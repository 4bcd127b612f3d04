(* allocation at most 0.2: sets in an array that a record holds, updated by a function with the name of one of Int's. *)
module S = Set.Make (Int)

type graph = { size : int; succ : S.t array; pred : S.t array }

let create size = { size; succ = Array.make size S.empty; pred = Array.init size (fun _ -> S.empty) }
let add g a b = g.succ.(a) <- S.add b g.succ.(a); g.pred.(b) <- S.add a g.pred.(b)
let sub g a b = g.succ.(a) <- S.remove b g.succ.(a); g.pred.(b) <- S.remove a g.pred.(b)

let () =
  let g = create 97 in
  for n = 1 to 40_000 do
    let a = n * 31 mod g.size and b = n * n mod 89 in
    if S.mem b g.succ.(a) then sub g a b else add g a b
  done;
  print_int (Array.fold_left (fun sum s -> (sum * 3 + S.cardinal s) land 0xffff) (Array.length g.succ) g.pred)
