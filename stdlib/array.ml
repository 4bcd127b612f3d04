(* Stdlib.Array. What an array holds has escaped, so the models here serve for the rest: a list's
   spine, an accumulator, and what a callback captures. *)

[@@@others
  "Floatarray compare create create_matrix equal find_index find_mapi init_matrix make_float
   map_inplace mapi_inplace shuffle"]

type 'a t = 'a array

external length : 'a array -> int = "reads"
external create_float : int -> float array = "reads"
external mem : 'a -> 'a array -> bool = "reads"

external get : 'a array -> int -> 'a = "keeps"
external set : 'a array -> int -> 'a -> unit = "keeps"
external unsafe_get : 'a array -> int -> 'a = "keeps"
external unsafe_set : 'a array -> int -> 'a -> unit = "keeps"
external make : int -> 'a -> 'a array = "keeps"
external make_matrix : int -> int -> 'a -> 'a array array = "keeps"
external append : 'a array -> 'a array -> 'a array = "keeps"
external concat : 'a array list -> 'a array = "keeps"
external sub : 'a array -> int -> int -> 'a array = "keeps"
external copy : 'a array -> 'a array = "keeps"
external fill : 'a array -> int -> int -> 'a -> unit = "keeps"
external blit : 'a array -> int -> 'a array -> int -> int -> unit = "keeps"
external iter2 : ('a -> 'b -> unit) -> 'a array -> 'b array -> unit = "keeps"
external map2 : ('a -> 'b -> 'c) -> 'a array -> 'b array -> 'c array = "keeps"
external for_all2 : ('a -> 'b -> bool) -> 'a array -> 'b array -> bool = "keeps"
external exists2 : ('a -> 'b -> bool) -> 'a array -> 'b array -> bool = "keeps"
external memq : 'a -> 'a array -> bool = "keeps"
external find_opt : ('a -> bool) -> 'a array -> 'a option = "keeps"
external find_map : ('a -> 'b option) -> 'a array -> 'b option = "keeps"
external fold_left_map : ('acc -> 'a -> 'acc * 'b) -> 'acc -> 'a array -> 'acc * 'b array = "keeps"
external split : ('a * 'b) array -> 'a array * 'b array = "keeps"
external combine : 'a array -> 'b array -> ('a * 'b) array = "keeps"
external sort : ('a -> 'a -> int) -> 'a array -> unit = "keeps"
external stable_sort : ('a -> 'a -> int) -> 'a array -> unit = "keeps"
external fast_sort : ('a -> 'a -> int) -> 'a array -> unit = "keeps"
external to_seq : 'a array -> 'a Seq.t = "keeps"
external to_seqi : 'a array -> (int * 'a) Seq.t = "keeps"
external of_seq : 'a Seq.t -> 'a array = "keeps"

open struct
  let rec gather_below arr stop items =
    if stop = 0 then items else gather_below arr (stop - 1) (unsafe_get arr (stop - 1) :: items)

  let rec count_from total items =
    match items with
    | [] -> total
    | _ :: rest -> count_from (total + 1) rest

  let rec store_from arr index items =
    match items with
    | [] -> ()
    | item :: rest ->
        unsafe_set arr index item;
        store_from arr (index + 1) rest

  let rec fold_up f acc arr index =
    if index = length arr then acc else fold_up f (f acc (unsafe_get arr index)) arr (index + 1)

  let rec fold_down f arr index acc =
    if index < 0 then acc else fold_down f arr (index - 1) (f (unsafe_get arr index) acc)

  let rec any_from test arr index =
    index < length arr && (test (unsafe_get arr index) || any_from test arr (index + 1))

  let rec all_from test arr index =
    index = length arr || (test (unsafe_get arr index) && all_from test arr (index + 1))
end

let to_list arr = gather_below arr (length arr) []

let of_list items =
  match items with
  | [] -> [||]
  | first :: rest ->
      let arr = make (count_from 1 rest) first in
      store_from arr 1 rest;
      arr

let init size f =
  if size < 0 then invalid_arg "Array.init"
  else if size = 0 then [||]
  else
    let arr = make size (f 0) in
    for index = 1 to size - 1 do
      unsafe_set arr index (f index)
    done;
    arr

let map f source =
  if length source = 0 then [||]
  else
    let target = make (length source) (f (unsafe_get source 0)) in
    for index = 1 to length source - 1 do
      unsafe_set target index (f (unsafe_get source index))
    done;
    target

let mapi f source =
  if length source = 0 then [||]
  else
    let target = make (length source) (f 0 (unsafe_get source 0)) in
    for index = 1 to length source - 1 do
      unsafe_set target index (f index (unsafe_get source index))
    done;
    target

let iter (f : 'a -> unit) arr =
  for index = 0 to length arr - 1 do
    f (unsafe_get arr index)
  done

let iteri (f : int -> 'a -> unit) arr =
  for index = 0 to length arr - 1 do
    f index (unsafe_get arr index)
  done

let fold_left f acc arr = fold_up f acc arr 0
let fold_right f arr acc = fold_down f arr (length arr - 1) acc
let exists test arr = any_from test arr 0
let for_all test arr = all_from test arr 0
