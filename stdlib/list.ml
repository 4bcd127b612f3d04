(* Stdlib.List. A function that recurses under a constructor is printed as a loop, so it runs in
   constant stack, as Stdlib's does on some supported version. *)

[@@@others ""]

type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

(* On lists of different lengths, OCaml 5 can raise one callback earlier than OCaml 4. *)
external map2 : ('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list = "keeps"

(* A sequence is a closure, which holds on to the list or its items. *)
external to_seq : 'a list -> 'a Seq.t = "keeps"
external of_seq : 'a Seq.t -> 'a list = "keeps"

(* A form would need the constructors of another module. *)
external partition_map : ('a -> ('b, 'c) Either.t) -> 'a list -> 'b list * 'c list = "keeps"

(* Reading *)

open struct
  let rec count_from total items =
    match items with
    | [] -> total
    | _ :: rest -> count_from (total + 1) rest

  let rec item_at items index =
    match items with
    | [] -> failwith "nth"
    | item :: rest -> if index = 0 then item else item_at rest (index - 1)

  let rec item_at_opt items index =
    match items with
    | [] -> None
    | item :: rest -> if index = 0 then Some item else item_at_opt rest (index - 1)
end

let length items = count_from 0 items
let is_empty items = match items with [] -> true | _ :: _ -> false [@@since "5.1"]
let hd items = match items with [] -> failwith "hd" | item :: _ -> item
let tl items = match items with [] -> failwith "tl" | _ :: rest -> rest
let nth items index = if index >= 0 then item_at items index else invalid_arg "List.nth"
let nth_opt items index = if index >= 0 then item_at_opt items index else invalid_arg "List.nth"

let rec compare_lengths xs ys =
  match xs with
  | [] -> ( match ys with [] -> 0 | _ :: _ -> -1)
  | _ :: more_xs -> ( match ys with [] -> 1 | _ :: more_ys -> compare_lengths more_xs more_ys)

let rec compare_length_with items size =
  match items with
  | [] -> if size > 0 then -1 else if size < 0 then 1 else 0
  | _ :: rest -> if size > 0 then compare_length_with rest (size - 1) else 1

(* Iterating *)

open struct
  let rec iter_from (f : int -> 'a -> unit) index items =
    match items with
    | [] -> ()
    | item :: rest ->
        f index item;
        iter_from f (index + 1) rest
end

let rec iter (f : 'a -> unit) items =
  match items with
  | [] -> ()
  | item :: rest ->
      f item;
      iter f rest

let iteri f items = iter_from f 0 items

let rec fold_left f acc items =
  match items with
  | [] -> acc
  | item :: rest -> fold_left f (f acc item) rest

let rec fold_right f items acc =
  match items with
  | [] -> acc
  | item :: rest -> f item (fold_right f rest acc)

let rec iter2 (f : 'a -> 'b -> unit) xs ys =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys ->
      f x y;
      iter2 f more_xs more_ys
  | [], [] -> ()
  | _ -> invalid_arg "List.iter2"

let rec fold_left2 f acc xs ys =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys -> fold_left2 f (f acc x y) more_xs more_ys
  | [], [] -> acc
  | _ -> invalid_arg "List.fold_left2"

let rec fold_right2 f xs ys acc =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys -> f x y (fold_right2 f more_xs more_ys acc)
  | [], [] -> acc
  | _ -> invalid_arg "List.fold_right2"

(* Searching *)

open struct
  let rec index_from test index items =
    match items with
    | [] -> None
    | item :: rest -> if test item then Some index else index_from test (index + 1) rest

  let rec find_map_from f index items =
    match items with
    | [] -> None
    | item :: rest -> (
        let found = f index item in
        match found with None -> find_map_from f (index + 1) rest | Some _ -> found)
end

let rec for_all test items =
  match items with
  | [] -> true
  | item :: rest -> if test item then for_all test rest else false

let rec exists test items =
  match items with
  | [] -> false
  | item :: rest -> if test item then true else exists test rest

let rec for_all2 test xs ys =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys -> if test x y then for_all2 test more_xs more_ys else false
  | [], [] -> true
  | _ -> invalid_arg "List.for_all2"

let rec exists2 test xs ys =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys -> if test x y then true else exists2 test more_xs more_ys
  | [], [] -> false
  | _ -> invalid_arg "List.exists2"

let rec mem wanted items =
  match items with
  | [] -> false
  | item :: rest -> if compare item wanted = 0 then true else mem wanted rest

let rec memq wanted items =
  match items with
  | [] -> false
  | item :: rest -> if item == wanted then true else memq wanted rest

let rec find test items =
  match items with
  | [] -> raise Not_found
  | item :: rest -> if test item then item else find test rest

let rec find_opt test items =
  match items with
  | [] -> None
  | item :: rest -> if test item then Some item else find_opt test rest

let rec find_map f items =
  match items with
  | [] -> None
  | item :: rest -> (
      let found = f item in
      match found with None -> find_map f rest | Some _ -> found)

let find_index test items = index_from test 0 items [@@since "5.1"]
let find_mapi f items = find_map_from f 0 items [@@since "5.1"]

(* Association lists *)

let rec assoc wanted pairs =
  match pairs with
  | [] -> raise Not_found
  | (key, data) :: rest -> if compare key wanted = 0 then data else assoc wanted rest

let rec assoc_opt wanted pairs =
  match pairs with
  | [] -> None
  | (key, data) :: rest -> if compare key wanted = 0 then Some data else assoc_opt wanted rest

let rec mem_assoc wanted pairs =
  match pairs with
  | [] -> false
  | (key, _) :: rest -> if compare key wanted = 0 then true else mem_assoc wanted rest

let rec remove_assoc wanted pairs =
  match pairs with
  | [] -> []
  | pair :: rest ->
      let key, _ = pair in
      if compare key wanted = 0 then rest else pair :: remove_assoc wanted rest

let rec assq wanted pairs =
  match pairs with
  | [] -> raise Not_found
  | (key, data) :: rest -> if key == wanted then data else assq wanted rest

let rec assq_opt wanted pairs =
  match pairs with
  | [] -> None
  | (key, data) :: rest -> if key == wanted then Some data else assq_opt wanted rest

let rec mem_assq wanted pairs =
  match pairs with
  | [] -> false
  | (key, _) :: rest -> if key == wanted then true else mem_assq wanted rest

let rec remove_assq wanted pairs =
  match pairs with
  | [] -> []
  | pair :: rest ->
      let key, _ = pair in
      if key == wanted then rest else pair :: remove_assq wanted rest

(* Building *)

let cons item rest = item :: rest
let singleton item = [ item ] [@@since "5.4"]

let rec rev_append items tail =
  match items with
  | [] -> tail
  | item :: rest -> rev_append rest (item :: tail)

let rev items = rev_append items []

let rec append front back =
  match front with
  | [] -> back
  | item :: rest -> item :: append rest back

open struct
  let rec init_from f index size =
    if index = size then []
    else
      let item = f index in
      item :: init_from f (index + 1) size

  let rec concat_after items lists =
    match items with
    | item :: rest -> item :: concat_after rest lists
    | [] -> ( match lists with [] -> [] | next :: later -> concat_after next later)
end

let init size f = if size >= 0 then init_from f 0 size else invalid_arg "List.init"
let concat lists = concat_after [] lists
let flatten lists = concat lists

(* Mapping *)

let rec map f items =
  match items with
  | [] -> []
  | item :: rest ->
      let image = f item in
      image :: map f rest

open struct
  let rec map_from f index items =
    match items with
    | [] -> []
    | item :: rest ->
        let image = f index item in
        image :: map_from f (index + 1) rest

  let rec map_onto f items acc =
    match items with
    | [] -> acc
    | item :: rest ->
        let image = f item in
        map_onto f rest (image :: acc)

  let rec map2_onto f xs ys acc =
    match (xs, ys) with
    | x :: more_xs, y :: more_ys ->
        let image = f x y in
        map2_onto f more_xs more_ys (image :: acc)
    | [], [] -> acc
    | _ -> invalid_arg "List.rev_map2"

  let rec concat_map_after f images items =
    match images with
    | image :: rest -> image :: concat_map_after f rest items
    | [] -> ( match items with [] -> [] | item :: later -> concat_map_after f (f item) later)

  let rec fold_map_onto f state items acc =
    match items with
    | [] -> (state, rev acc)
    | item :: rest ->
        let next, image = f state item in
        fold_map_onto f next rest (image :: acc)
end

let mapi f items = map_from f 0 items
let rev_map f items = map_onto f items []
let rev_map2 f xs ys = map2_onto f xs ys []
let concat_map f items = concat_map_after f [] items
let fold_left_map f state items = fold_map_onto f state items []

(* Selecting *)

let rec filter test items =
  match items with
  | [] -> []
  | item :: rest -> if test item then item :: filter test rest else filter test rest

let rec filter_map f items =
  match items with
  | [] -> []
  | item :: rest -> (
      match f item with
      | Some image -> image :: filter_map f rest
      | None -> filter_map f rest)

open struct
  let rec filter_from test index items =
    match items with
    | [] -> []
    | item :: rest ->
        if test index item then item :: filter_from test (index + 1) rest
        else filter_from test (index + 1) rest

  let rec keep count items =
    match items with
    | [] -> []
    | item :: rest -> if count = 0 then [] else item :: keep (count - 1) rest

  let rec skip count items =
    if count = 0 then items else match items with [] -> [] | _ :: rest -> skip (count - 1) rest
end

let find_all test items = filter test items
let filteri test items = filter_from test 0 items

(* A negative count raises on OCaml 5.3, and is as zero on 5.4. The real functions know which. *)

let take count items =
  if count >= 0 then keep count items
  else
    let _ = ListLabels.take count [] in
    []
[@@since "5.3"]

let drop count items =
  if count >= 0 then skip count items
  else
    let _ = ListLabels.drop count [] in
    items
[@@since "5.3"]

let rec take_while test items =
  match items with
  | [] -> []
  | item :: rest -> if test item then item :: take_while test rest else []
[@@since "5.3"]

let rec drop_while test items =
  match items with
  | [] -> []
  | item :: rest -> if test item then drop_while test rest else items
[@@since "5.3"]

(* One list to two, and two to one *)

let rec partition test items =
  match items with
  | [] -> ([], [])
  | item :: rest ->
      if test item then
        let passed, failed = partition test rest in
        (item :: passed, failed)
      else
        let passed, failed = partition test rest in
        (passed, item :: failed)

let rec split pairs =
  match pairs with
  | [] -> ([], [])
  | (x, y) :: rest ->
      let xs, ys = split rest in
      (x :: xs, y :: ys)

let rec combine xs ys =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys -> (x, y) :: combine more_xs more_ys
  | [], [] -> []
  | _ -> invalid_arg "List.combine"

let rec merge order xs ys =
  match xs with
  | [] -> ys
  | x :: more_xs -> (
      match ys with
      | [] -> xs
      | y :: more_ys ->
          if order x y > 0 then y :: merge order xs more_ys else x :: merge order more_xs ys)

(* Sorting. Callers can see every comparison, so these make the same ones as Stdlib: a top-down
   merge sort with runs of two or three at the bottom. A run ascends when [up] holds. Merging onto
   an accumulator turns runs around, so the direction alternates from one level to the next. *)

open struct
  let precedes order up x y = if order x y > 0 then not up else up

  let rec merge_runs order up xs ys acc =
    match xs with
    | [] -> rev_append ys acc
    | x :: more_xs -> (
        match ys with
        | [] -> rev_append xs acc
        | y :: more_ys ->
            if precedes order up x y then merge_runs order up more_xs ys (x :: acc)
            else merge_runs order up xs more_ys (y :: acc))

  (* The first [size] items as a run, and the items after them. [size] is at least 2. *)
  let rec sorted_run order up size items =
    if size > 3 then
      let first, middle = sorted_run order (not up) (size / 2) items in
      let second, rest = sorted_run order (not up) (size - (size / 2)) middle in
      (merge_runs order (not up) first second [], rest)
    else if size = 2 then
      match items with
      | a :: b :: rest -> if precedes order up a b then ([ a; b ], rest) else ([ b; a ], rest)
      | _ -> invalid_arg "List.sort"
    else
      match items with
      | a :: b :: c :: rest ->
          if precedes order up a b then
            if precedes order up b c then ([ a; b; c ], rest)
            else if precedes order up a c then ([ a; c; b ], rest)
            else ([ c; a; b ], rest)
          else if precedes order up a c then ([ b; a; c ], rest)
          else if precedes order up b c then ([ b; c; a ], rest)
          else ([ c; b; a ], rest)
      | _ -> invalid_arg "List.sort"
end

let stable_sort order items =
  let size = length items in
  if size <= 1 then items
  else
    let run, _ = sorted_run order true size items in
    run

let sort order items = stable_sort order items
let fast_sort order items = stable_sort order items

(* OCaml 5.4 changed which duplicate stays, and the comparisons with it. Every version returns some of
   the items, in new cells unless there are fewer than two. *)
let sort_uniq order items = stable_sort order items [@@model]

(* Comparing. This comes last, because it hides the [compare] that is used above. *)

let rec equal (same : 'a -> 'a -> bool) xs ys =
  match (xs, ys) with
  | x :: more_xs, y :: more_ys -> if same x y then equal same more_xs more_ys else false
  | [], [] -> true
  | _ -> false

let rec compare (order : 'a -> 'a -> int) xs ys =
  match xs with
  | [] -> ( match ys with [] -> 0 | _ :: _ -> -1)
  | x :: more_xs -> (
      match ys with
      | [] -> 1
      | y :: more_ys ->
          let sign = order x y in
          if sign = 0 then compare order more_xs more_ys else sign)
