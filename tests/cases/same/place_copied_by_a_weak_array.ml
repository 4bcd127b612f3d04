(* `Weak.get_copy` copies a record without naming its fields, and the copy shares the tree. *)
module S = Set.Make (Int)

type r = { mutable tree : S.t }

let note r x = r.tree <- S.add x r.tree
let show r = S.iter (Printf.printf "%d ") r.tree
let copy v = let w = Weak.create 1 in Weak.set w 0 (Some v); let other = Weak.get_copy w 0 in Option.value other ~default:v

let () =
  let r = { tree = S.empty } in
  note r 1;
  let old = copy r in
  note r 2;
  show old
