(* Stdlib.Option *)

[@@@others ""]

type 'a t = 'a option = None | Some of 'a

external to_seq : 'a option -> 'a Seq.t = "keeps"

let none = None
let some x = Some x
let is_none opt = match opt with None -> true | Some _ -> false
let is_some opt = match opt with None -> false | Some _ -> true
let value opt ~default = match opt with None -> default | Some x -> x
let get opt = match opt with None -> invalid_arg "option is None" | Some x -> x
let join opt = match opt with None -> None | Some inner -> inner
let bind opt f = match opt with None -> None | Some x -> f x
let map f opt = match opt with None -> None | Some x -> Some (f x)
let iter f opt = match opt with None -> () | Some x -> f x
let fold ~none ~some opt = match opt with None -> none | Some x -> some x
let to_list opt = match opt with None -> [] | Some x -> [ x ]
let to_result ~none opt = match opt with None -> Error none | Some x -> Ok x

let equal (same : 'a -> 'a -> bool) a b =
  match a with
  | None -> is_none b
  | Some x -> ( match b with None -> false | Some y -> same x y)

let compare (order : 'a -> 'a -> int) a b =
  match a with
  | None -> if is_none b then 0 else -1
  | Some x -> ( match b with None -> 1 | Some y -> order x y)
