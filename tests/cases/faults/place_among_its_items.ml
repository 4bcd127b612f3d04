(* The place owns its own nodes, and not those of the same type in its items. *)
module M = Map.Make (Int)
type t = N of t M.t
let root : t M.t ref = ref M.empty
let rec size (N m) = M.fold (fun k v total -> total + k + size v) m 1
let grow b = function
  | Some (N inner) -> Some (N (M.add b (N M.empty) inner))
  | None -> Some (N M.empty)
let link a b = root := M.update a (grow b) !root
let () =
  for i = 1 to 9 do link (i mod 2) i done;
  let kept = M.find 1 !root in
  link 1 20;
  print_int (size kept)
