(* `Obj` has another name, and its copy of the record shares the tree. *)
module S = Set.Make (Int)

type r = { mutable tree : S.t }

let note r x = r.tree <- S.add x r.tree
let show r = S.iter (Printf.printf "%d ") r.tree
let copy (v : 'a) : 'a = Stdlib__Obj.(obj (dup (repr v)))

let () =
  let r = { tree = S.empty } in
  note r 1;
  let old = copy r in
  note r 2;
  show old
