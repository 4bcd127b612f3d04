(* Stdlib.ListLabels, beside what modules.ml has of it. Each function is that of List. *)

let length items = List.length items
let hd items = List.hd items
let tl items = List.tl items
let nth items index = List.nth items index
let nth_opt items index = List.nth_opt items index
let compare_lengths xs ys = List.compare_lengths xs ys
let compare_length_with items ~len = List.compare_length_with items len

let iter ~f items = List.iter f items
let iteri ~f items = List.iteri f items
let fold_left ~f ~init items = List.fold_left f init items
let fold_right ~f items ~init = List.fold_right f items init
let iter2 ~f xs ys = List.iter2 f xs ys
let fold_left2 ~f ~init xs ys = List.fold_left2 f init xs ys
let fold_right2 ~f xs ys ~init = List.fold_right2 f xs ys init

let for_all ~f items = List.for_all f items
let exists ~f items = List.exists f items
let for_all2 ~f xs ys = List.for_all2 f xs ys
let exists2 ~f xs ys = List.exists2 f xs ys
let mem item ~set = List.mem item set
let memq item ~set = List.memq item set
let find ~f items = List.find f items
let find_opt ~f items = List.find_opt f items
let find_map ~f items = List.find_map f items
let equal ~eq xs ys = List.equal eq xs ys
let compare ~cmp xs ys = List.compare cmp xs ys

let assoc key pairs = List.assoc key pairs
let assoc_opt key pairs = List.assoc_opt key pairs
let mem_assoc key ~map = List.mem_assoc key map
let remove_assoc key pairs = List.remove_assoc key pairs
let assq key pairs = List.assq key pairs
let assq_opt key pairs = List.assq_opt key pairs
let mem_assq key ~map = List.mem_assq key map
let remove_assq key pairs = List.remove_assq key pairs

let cons item items = List.cons item items
let rev_append items tail = List.rev_append items tail
let rev items = List.rev items
let append front back = List.append front back
let init ~len ~f = List.init len f
let concat lists = List.concat lists
let flatten lists = List.flatten lists

let map ~f items = List.map f items
let mapi ~f items = List.mapi f items
let rev_map ~f items = List.rev_map f items
let rev_map2 ~f xs ys = List.rev_map2 f xs ys
let concat_map ~f items = List.concat_map f items
let fold_left_map ~f ~init items = List.fold_left_map f init items

let filter ~f items = List.filter f items
let filter_map ~f items = List.filter_map f items
let find_all ~f items = List.find_all f items
let filteri ~f items = List.filteri f items
let partition ~f items = List.partition f items
let split pairs = List.split pairs
let combine xs ys = List.combine xs ys

let merge ~cmp xs ys = List.merge cmp xs ys
let stable_sort ~cmp items = List.stable_sort cmp items
let sort ~cmp items = List.sort cmp items
let fast_sort ~cmp items = List.fast_sort cmp items
let sort_uniq ~cmp items = List.sort_uniq cmp items [@@model]
