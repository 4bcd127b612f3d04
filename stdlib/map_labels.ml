(* The end of MoreLabels.Map.Make, which starts as map.ml's does. No function calls one of the others. *)

let add ~key ~data map = if%owned map then add_owned key data map else add_shared key data map
let add_to_list ~key ~data map = add_to_list key data map [@@since "5.1"]
let update ~key ~f map = if%owned map then update_owned key f map else update_shared key f map
let merge ~f a b = merge f a b
let union ~f a b = union f a b
let find_first ~f map = find_first f map
let find_last ~f map = find_last f map
let find_first_opt ~f map = find_first_opt f map
let find_last_opt ~f map = find_last_opt f map
let iter ~f map = iter (fun key data -> f ~key ~data) map
let fold ~f map ~init = fold (fun key data acc -> f ~key ~data acc) map init
let for_all ~f map = for_all f map
let exists ~f map = exists f map
let map ~f tree = map f tree
let mapi ~f tree = mapi f tree
let filter ~f tree = filter f tree
let filter_map ~f tree = filter_map f tree
let partition ~f tree = partition f tree
let equal ~cmp a b = equal cmp a b
let compare ~cmp a b = compare cmp a b
