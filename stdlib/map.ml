(* Stdlib.Map. These trees are passed to and from the real functions, and their shape shows through
   hashing and polymorphic comparison, so both layout and balancing match Stdlib's. Where Stdlib
   leaves the order of two recursive calls to the compiler, every supported one starts on the
   right. *)

[@@@others ""]

module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

module type S = sig
  [@@@others "add_seq of_seq to_rev_seq to_seq to_seq_from"]

  type key
  type 'a t

  val empty : 'a t
  val singleton : key -> 'a -> 'a t
  val is_empty : 'a t -> bool
  val cardinal : 'a t -> int
  val mem : key -> 'a t -> bool
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val min_binding : 'a t -> key * 'a
  val max_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'acc -> 'acc) -> 'a t -> 'acc -> 'acc
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val bindings : 'a t -> (key * 'a) list
  val to_list : 'a t -> (key * 'a) list [@@since "5.1"]
  val add : key -> 'a -> 'a t -> 'a t
  val remove : key -> 'a t -> 'a t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val of_list : (key * 'a) list -> 'a t [@@since "5.1"]
  val add_to_list : key -> 'a -> 'a list t -> 'a list t [@@since "5.1"]
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
end

module Make (Ord : OrderedType) = struct
  [@@@others "add_seq of_seq to_rev_seq to_seq to_seq_from"]

  type key = Ord.t

  (* Left subtree, key, data, right subtree, height. Siblings differ in height by at most 2. *)
  type 'a t = Empty | Node of 'a t * key * 'a * 'a t * int [@@hidden]

  let empty = Empty
  let singleton key data = Node (Empty, key, data, Empty, 1)

  (* Reading *)

  let is_empty map = match map with Empty -> true | Node _ -> false

  let rec cardinal map =
    match map with
    | Empty -> 0
    | Node (left, _, _, right, _) -> 1 + cardinal left + cardinal right

  let rec mem key map =
    match map with
    | Empty -> false
    | Node (left, k, _, right, _) ->
        let sign = Ord.compare key k in
        if sign < 0 then mem key left else if sign > 0 then mem key right else true

  let rec find key map =
    match map with
    | Empty -> raise Not_found
    | Node (left, k, d, right, _) ->
        let sign = Ord.compare key k in
        if sign < 0 then find key left else if sign > 0 then find key right else d

  let rec find_opt key map =
    match map with
    | Empty -> None
    | Node (left, k, d, right, _) ->
        let sign = Ord.compare key k in
        if sign < 0 then find_opt key left else if sign > 0 then find_opt key right else Some d

  let rec min_binding map =
    match map with
    | Empty -> raise Not_found
    | Node (left, k, d, _, _) -> if is_empty left then (k, d) else min_binding left

  let rec max_binding map =
    match map with
    | Empty -> raise Not_found
    | Node (_, k, d, right, _) -> if is_empty right then (k, d) else max_binding right

  let min_binding_opt map = if is_empty map then None else Some (min_binding map)
  let max_binding_opt map = if is_empty map then None else Some (max_binding map)
  let choose map = min_binding map
  let choose_opt map = min_binding_opt map

  open struct
    let rec first_passing test map best =
      match map with
      | Empty -> best
      | Node (left, k, d, right, _) ->
          if test k then first_passing test left (Some (k, d)) else first_passing test right best

    let rec last_passing test map best =
      match map with
      | Empty -> best
      | Node (left, k, d, right, _) ->
          if test k then last_passing test right (Some (k, d)) else last_passing test left best

    let required found = match found with None -> raise Not_found | Some binding -> binding
  end

  let find_first_opt test map = first_passing test map None
  let find_last_opt test map = last_passing test map None
  let find_first test map = required (first_passing test map None)
  let find_last test map = required (last_passing test map None)

  (* Iterating *)

  let rec iter (f : key -> 'a -> unit) map =
    match map with
    | Empty -> ()
    | Node (left, k, d, right, _) ->
        iter f left;
        f k d;
        iter f right

  let rec fold f map acc =
    match map with
    | Empty -> acc
    | Node (left, k, d, right, _) ->
        let before = fold f left acc in
        let after = f k d before in
        fold f right after

  let rec for_all test map =
    match map with
    | Empty -> true
    | Node (left, k, d, right, _) -> test k d && for_all test left && for_all test right

  let rec exists test map =
    match map with
    | Empty -> false
    | Node (left, k, d, right, _) -> test k d || exists test left || exists test right

  open struct
    let rec bindings_onto map tail =
      match map with
      | Empty -> tail
      | Node (left, k, d, right, _) ->
          let later = bindings_onto right tail in
          bindings_onto left ((k, d) :: later)
  end

  let bindings map = bindings_onto map []
  let to_list map = bindings_onto map [] [@@since "5.1"]

  (* Balancing *)

  open struct
    let height map = match map with Empty -> 0 | Node (_, _, _, _, h) -> h

    let node left k d right =
      let hl = height left in
      let hr = height right in
      Node (left, k, d, right, 1 + if hl < hr then hr else hl)

    (* As [node], for subtrees that may differ in height by 3. *)
    let balance left k d right =
      let tilt = height left - height right in
      if tilt > 2 then
        match left with
        | Empty -> invalid_arg "Map.bal"
        | Node (outer, k1, d1, inner, _) -> (
            if height inner <= height outer then node outer k1 d1 (node inner k d right)
            else
              match inner with
              | Empty -> invalid_arg "Map.bal"
              | Node (a, k2, d2, b, _) -> node (node outer k1 d1 a) k2 d2 (node b k d right))
      else if tilt < -2 then
        match right with
        | Empty -> invalid_arg "Map.bal"
        | Node (inner, k1, d1, outer, _) -> (
            if height inner <= height outer then node (node left k d inner) k1 d1 outer
            else
              match inner with
              | Empty -> invalid_arg "Map.bal"
              | Node (a, k2, d2, b, _) -> node (node left k d a) k2 d2 (node b k1 d1 outer))
      else node left k d right

    let rec push_min key data map =
      match map with
      | Empty -> singleton key data
      | Node (left, k, d, right, _) -> balance (push_min key data left) k d right

    let rec push_max key data map =
      match map with
      | Empty -> singleton key data
      | Node (left, k, d, right, _) -> balance left k d (push_max key data right)

    let rec drop_min map =
      match map with
      | Empty -> Empty
      | Node (left, k, d, right, _) ->
          if is_empty left then right else balance (drop_min left) k d right

    (* As [node], for subtrees of any heights. *)
    let rec link low key data high =
      let tilt = height low - height high in
      if is_empty low then push_min key data high
      else if is_empty high then push_max key data low
      else if tilt > 2 then
        match low with
        | Empty -> invalid_arg "Map.bal"
        | Node (left, k, d, right, _) -> balance left k d (link right key data high)
      else if tilt < -2 then
        match high with
        | Empty -> invalid_arg "Map.bal"
        | Node (left, k, d, right, _) -> balance (link low key data left) k d right
      else node low key data high

    (* The two subtrees of a removed node as one tree. *)
    let close_gap low high =
      if is_empty low then high
      else if is_empty high then low
      else
        let k, d = min_binding high in
        balance low k d (drop_min high)

    (* As [close_gap], for trees of any heights. *)
    let chain low high =
      if is_empty low then high
      else if is_empty high then low
      else
        let k, d = min_binding high in
        link low k d (drop_min high)

    let link_opt low key found high =
      match found with None -> chain low high | Some data -> link low key data high
  end

  (* Changing one binding. Stdlib returns the same tree when nothing changes. An owned form rebuilds
     the path instead, which gives the same shape because the path is balanced already. Above a subtree
     that keeps its height there is nothing to balance, so in place there is next to nothing to do. Rebinding a
     key to the very same data counts as no change, so the old key stays. *)

  open struct
    let rec add_owned key data map =
      match map with
      | Empty -> Node (Empty, key, data, Empty, 1)
      | Node (left, k, d, right, h) ->
          let sign = Ord.compare key k in
          if sign < 0 then
            let before = height left in
            let low = add_owned key data left in
            if height low = before then Node (low, k, d, right, h) else balance low k d right
          else if sign > 0 then
            let before = height right in
            let high = add_owned key data right in
            if height high = before then Node (left, k, d, high, h) else balance left k d high
          else
            let kept = if d == data then k else key in
            Node (left, kept, data, right, h)

    let rec add_shared key data map =
      match map with
      | Empty -> Node (Empty, key, data, Empty, 1)
      | Node (left, k, d, right, h) ->
          let sign = Ord.compare key k in
          if sign < 0 then
            let changed = add_shared key data left in
            if changed != left then balance changed k d right else map
          else if sign > 0 then
            let changed = add_shared key data right in
            if changed != right then balance left k d changed else map
          else if d != data then Node (left, key, data, right, h)
          else map

    let rec remove_owned key map =
      match map with
      | Empty -> Empty
      | Node (left, k, d, right, h) ->
          let sign = Ord.compare key k in
          if sign < 0 then
            let before = height left in
            let low = remove_owned key left in
            if height low = before then Node (low, k, d, right, h) else balance low k d right
          else if sign > 0 then
            let before = height right in
            let high = remove_owned key right in
            if height high = before then Node (left, k, d, high, h) else balance left k d high
          else close_gap left right

    let rec remove_shared key map =
      match map with
      | Empty -> Empty
      | Node (left, k, d, right, _) ->
          let sign = Ord.compare key k in
          if sign < 0 then
            let changed = remove_shared key left in
            if changed != left then balance changed k d right else map
          else if sign > 0 then
            let changed = remove_shared key right in
            if changed != right then balance left k d changed else map
          else close_gap left right

    let rec update_owned key f map =
      match map with
      | Empty -> ( match f None with Some data -> singleton key data | None -> Empty)
      | Node (left, k, d, right, h) -> (
          let sign = Ord.compare key k in
          if sign < 0 then
            let before = height left in
            let low = update_owned key f left in
            if height low = before then Node (low, k, d, right, h) else balance low k d right
          else if sign > 0 then
            let before = height right in
            let high = update_owned key f right in
            if height high = before then Node (left, k, d, high, h) else balance left k d high
          else
            match f (Some d) with
            | Some data ->
                let kept = if d == data then k else key in
                Node (left, kept, data, right, h)
            | None -> close_gap left right)

    let rec update_shared key f map =
      match map with
      | Empty -> ( match f None with Some data -> singleton key data | None -> Empty)
      | Node (left, k, d, right, h) -> (
          let sign = Ord.compare key k in
          if sign < 0 then
            let changed = update_shared key f left in
            if changed != left then balance changed k d right else map
          else if sign > 0 then
            let changed = update_shared key f right in
            if changed != right then balance left k d changed else map
          else
            match f (Some d) with
            | Some data -> if d != data then Node (left, key, data, right, h) else map
            | None -> close_gap left right)

    (* Nobody else sees the trees along the way, so their identity does not matter. *)
    let rec add_pairs pairs map =
      match pairs with
      | [] -> map
      | (key, data) :: rest -> add_pairs rest (add_owned key data map)
  end

  let add key data map = if%owned map then add_owned key data map else add_shared key data map
  let remove key map = if%owned map then remove_owned key map else remove_shared key map
  let update key f map = if%owned map then update_owned key f map else update_shared key f map
  let of_list pairs = add_pairs pairs Empty [@@since "5.1"]

  let rec add_to_list key item map =
    match map with
    | Empty -> singleton key [ item ]
    | Node (left, k, items, right, h) ->
        let sign = Ord.compare key k in
        if sign < 0 then balance (add_to_list key item left) k items right
        else if sign > 0 then balance left k items (add_to_list key item right)
        else Node (left, key, item :: items, right, h)
  [@@since "5.1"]

  (* Changing every binding *)

  let rec map f tree =
    match tree with
    | Empty -> Empty
    | Node (left, k, d, right, h) ->
        let low = map f left in
        let image = f d in
        let high = map f right in
        Node (low, k, image, high, h)

  let rec mapi f tree =
    match tree with
    | Empty -> Empty
    | Node (left, k, d, right, h) ->
        let low = mapi f left in
        let image = f k d in
        let high = mapi f right in
        Node (low, k, image, high, h)

  open struct
    (* [link] gives an unchanged node its old shape unless one subtree is empty. The other then has
       at most three bindings, and counting them tells whether any was dropped. *)
    let rec filter_owned test tree =
      match tree with
      | Empty -> Empty
      | Node (left, k, d, right, h) ->
          let lopsided = is_empty left || is_empty right in
          let size = if lopsided then cardinal left + cardinal right else 0 in
          let low = filter_owned test left in
          let keep = test k d in
          let high = filter_owned test right in
          if not keep then chain low high
          else if lopsided && cardinal low + cardinal high = size then Node (low, k, d, high, h)
          else link low k d high

    let rec filter_shared test tree =
      match tree with
      | Empty -> Empty
      | Node (left, k, d, right, _) ->
          let low = filter_shared test left in
          let keep = test k d in
          let high = filter_shared test right in
          if not keep then chain low high
          else if low != left || high != right then link low k d high
          else tree
  end

  let filter test tree = if%owned tree then filter_owned test tree else filter_shared test tree

  let rec filter_map f tree =
    match tree with
    | Empty -> Empty
    | Node (left, k, d, right, _) ->
        let low = filter_map f left in
        let image = f k d in
        let high = filter_map f right in
        link_opt low k image high

  (* One map to two, and two to one *)

  let rec partition test tree =
    match tree with
    | Empty -> (Empty, Empty)
    | Node (left, k, d, right, _) ->
        let low_in, low_out = partition test left in
        let passes = test k d in
        let high_in, high_out = partition test right in
        if passes then (link low_in k d high_in, chain low_out high_out)
        else (chain low_in high_in, link low_out k d high_out)

  let rec split key tree =
    match tree with
    | Empty -> (Empty, None, Empty)
    | Node (left, k, d, right, _) ->
        let sign = Ord.compare key k in
        if sign < 0 then
          let low, found, high = split key left in
          (low, found, link high k d right)
        else if sign > 0 then
          let low, found, high = split key right in
          (link left k d low, found, high)
        else (left, Some d, right)

  let rec union f a b =
    if is_empty a then b
    else if is_empty b then a
    else if height a >= height b then
      match a with
      | Empty -> Empty
      | Node (left, k, d, right, _) -> (
          let below, found, above = split k b in
          let low = union f left below in
          let high = union f right above in
          match found with
          | Some other -> link_opt low k (f k d other) high
          | None -> link low k d high)
    else
      match b with
      | Empty -> Empty
      | Node (left, k, d, right, _) -> (
          let below, found, above = split k a in
          let low = union f below left in
          let high = union f above right in
          match found with
          | Some other -> link_opt low k (f k other d) high
          | None -> link low k d high)

  let rec merge f a b =
    if height a >= height b then
      match a with
      | Empty -> Empty
      | Node (left, k, d, right, _) ->
          let below, found, above = split k b in
          let high = merge f right above in
          let image = f k (Some d) found in
          let low = merge f left below in
          link_opt low k image high
    else
      match b with
      | Empty -> Empty
      | Node (left, k, d, right, _) ->
          let below, found, above = split k a in
          let high = merge f above right in
          let image = f k found (Some d) in
          let low = merge f below left in
          link_opt low k image high

  (* Comparing. A walk is the bindings still to visit, each with the subtree that follows it. *)

  open struct
    let rec descend tree walk =
      match tree with
      | Empty -> walk
      | Node (left, k, d, right, _) -> descend left ((k, d, right) :: walk)

    let rec compare_walks order xs ys =
      match (xs, ys) with
      | (k1, d1, next1) :: more_xs, (k2, d2, next2) :: more_ys ->
          let by_key = Ord.compare k1 k2 in
          let sign = if by_key = 0 then order d1 d2 else by_key in
          if sign = 0 then compare_walks order (descend next1 more_xs) (descend next2 more_ys)
          else sign
      | [], [] -> 0
      | [], _ :: _ -> -1
      | _ :: _, [] -> 1

    let rec equal_walks same xs ys =
      match (xs, ys) with
      | (k1, d1, next1) :: more_xs, (k2, d2, next2) :: more_ys ->
          Ord.compare k1 k2 = 0
          && same d1 d2
          && equal_walks same (descend next1 more_xs) (descend next2 more_ys)
      | [], [] -> true
      | _ -> false
  end

  let equal (same : 'a -> 'a -> bool) a b = equal_walks same (descend a []) (descend b [])
  let compare (order : 'a -> 'a -> int) a b = compare_walks order (descend a []) (descend b [])
end
