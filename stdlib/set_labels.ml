(* The end of MoreLabels.Set.Make, which starts as set.ml's does. No function calls one of the others. *)

let find_first ~f set = find_first f set
let find_last ~f set = find_last f set
let find_first_opt ~f set = find_first_opt f set
let find_last_opt ~f set = find_last_opt f set
let iter ~f set = iter f set
let fold ~f set ~init = fold f set init
let for_all ~f set = for_all f set
let exists ~f set = exists f set
let map ~f set = map f set
let filter ~f set = filter f set
let filter_map ~f set = filter_map f set
let partition ~f set = partition f set
