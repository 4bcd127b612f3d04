(* Stdlib.Set. These trees are passed to and from the real functions, and their shape shows through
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

  type elt
  type t

  val empty : t
  val singleton : elt -> t
  val is_empty : t -> bool
  val cardinal : t -> int
  val mem : elt -> t -> bool
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val min_elt : t -> elt
  val max_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last_opt : (elt -> bool) -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_last : (elt -> bool) -> t -> elt
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'acc -> 'acc) -> t -> 'acc -> 'acc
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val elements : t -> elt list
  val to_list : t -> elt list [@@since "5.1"]
  val add : elt -> t -> t
  val remove : elt -> t -> t
  val filter : (elt -> bool) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val split : elt -> t -> t * bool * t
  val union : t -> t -> t
  val inter : t -> t -> t
  val diff : t -> t -> t
  val map : (elt -> elt) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val of_list : elt list -> t
  val subset : t -> t -> bool
  val disjoint : t -> t -> bool
  val equal : t -> t -> bool
  val compare : t -> t -> int
end

module Make (Ord : OrderedType) = struct
  [@@@others "add_seq of_seq to_rev_seq to_seq to_seq_from"]

  type elt = Ord.t

  (* Left subtree, element, right subtree, height. Siblings differ in height by at most 2. *)
  type t = Empty | Node of t * elt * t * int [@@hidden]

  let empty = Empty
  let singleton item = Node (Empty, item, Empty, 1)

  (* Reading *)

  let is_empty set = match set with Empty -> true | Node _ -> false

  let rec cardinal set =
    match set with
    | Empty -> 0
    | Node (left, _, right, _) -> 1 + cardinal left + cardinal right

  let rec mem item set =
    match set with
    | Empty -> false
    | Node (left, e, right, _) ->
        let sign = Ord.compare item e in
        if sign < 0 then mem item left else if sign > 0 then mem item right else true

  let rec find item set =
    match set with
    | Empty -> raise Not_found
    | Node (left, e, right, _) ->
        let sign = Ord.compare item e in
        if sign < 0 then find item left else if sign > 0 then find item right else e

  let rec find_opt item set =
    match set with
    | Empty -> None
    | Node (left, e, right, _) ->
        let sign = Ord.compare item e in
        if sign < 0 then find_opt item left else if sign > 0 then find_opt item right else Some e

  let rec min_elt set =
    match set with
    | Empty -> raise Not_found
    | Node (left, e, _, _) -> if is_empty left then e else min_elt left

  let rec max_elt set =
    match set with
    | Empty -> raise Not_found
    | Node (_, e, right, _) -> if is_empty right then e else max_elt right

  let min_elt_opt set = if is_empty set then None else Some (min_elt set)
  let max_elt_opt set = if is_empty set then None else Some (max_elt set)
  let choose set = min_elt set
  let choose_opt set = min_elt_opt set

  open struct
    let rec first_passing test set best =
      match set with
      | Empty -> best
      | Node (left, e, right, _) ->
          if test e then first_passing test left (Some e) else first_passing test right best

    let rec last_passing test set best =
      match set with
      | Empty -> best
      | Node (left, e, right, _) ->
          if test e then last_passing test right (Some e) else last_passing test left best

    let required found = match found with None -> raise Not_found | Some item -> item
  end

  let find_first_opt test set = first_passing test set None
  let find_last_opt test set = last_passing test set None
  let find_first test set = required (first_passing test set None)
  let find_last test set = required (last_passing test set None)

  (* Iterating *)

  let rec iter (f : elt -> unit) set =
    match set with
    | Empty -> ()
    | Node (left, e, right, _) ->
        iter f left;
        f e;
        iter f right

  let rec fold f set acc =
    match set with
    | Empty -> acc
    | Node (left, e, right, _) ->
        let before = fold f left acc in
        let after = f e before in
        fold f right after

  let rec for_all test set =
    match set with
    | Empty -> true
    | Node (left, e, right, _) -> test e && for_all test left && for_all test right

  let rec exists test set =
    match set with
    | Empty -> false
    | Node (left, e, right, _) -> test e || exists test left || exists test right

  open struct
    let rec elements_onto set tail =
      match set with
      | Empty -> tail
      | Node (left, e, right, _) ->
          let later = elements_onto right tail in
          elements_onto left (e :: later)
  end

  let elements set = elements_onto set []
  let to_list set = elements_onto set [] [@@since "5.1"]

  (* Balancing *)

  open struct
    let height set = match set with Empty -> 0 | Node (_, _, _, h) -> h

    let node left e right =
      let hl = height left in
      let hr = height right in
      Node (left, e, right, 1 + if hl < hr then hr else hl)

    (* As [node], for subtrees that may differ in height by 3. *)
    let balance left e right =
      let tilt = height left - height right in
      if tilt > 2 then
        match left with
        | Empty -> invalid_arg "Set.bal"
        | Node (outer, e1, inner, _) -> (
            if height inner <= height outer then node outer e1 (node inner e right)
            else
              match inner with
              | Empty -> invalid_arg "Set.bal"
              | Node (a, e2, b, _) -> node (node outer e1 a) e2 (node b e right))
      else if tilt < -2 then
        match right with
        | Empty -> invalid_arg "Set.bal"
        | Node (inner, e1, outer, _) -> (
            if height inner <= height outer then node (node left e inner) e1 outer
            else
              match inner with
              | Empty -> invalid_arg "Set.bal"
              | Node (a, e2, b, _) -> node (node left e a) e2 (node b e1 outer))
      else node left e right

    let rec push_min item set =
      match set with
      | Empty -> singleton item
      | Node (left, e, right, _) -> balance (push_min item left) e right

    let rec push_max item set =
      match set with
      | Empty -> singleton item
      | Node (left, e, right, _) -> balance left e (push_max item right)

    let rec drop_min set =
      match set with
      | Empty -> Empty
      | Node (left, e, right, _) -> if is_empty left then right else balance (drop_min left) e right

    (* As [node], for subtrees of any heights. *)
    let rec link low item high =
      let tilt = height low - height high in
      if is_empty low then push_min item high
      else if is_empty high then push_max item low
      else if tilt > 2 then
        match low with
        | Empty -> invalid_arg "Set.bal"
        | Node (left, e, right, _) -> balance left e (link right item high)
      else if tilt < -2 then
        match high with
        | Empty -> invalid_arg "Set.bal"
        | Node (left, e, right, _) -> balance (link low item left) e right
      else node low item high

    (* The two subtrees of a removed node as one tree. *)
    let close_gap low high =
      if is_empty low then high
      else if is_empty high then low
      else
        let least = min_elt high in
        balance low least (drop_min high)

    (* As [close_gap], for trees of any heights. *)
    let chain low high =
      if is_empty low then high
      else if is_empty high then low
      else
        let least = min_elt high in
        link low least (drop_min high)
  end

  (* Adding and removing. Stdlib returns the same tree when nothing changes. An owned form rebuilds
     the path instead, which gives the same shape because the path is balanced already. Above a subtree
     that keeps its height there is nothing to balance, so in place there is next to nothing to do. *)

  open struct
    let rec add_owned item set =
      match set with
      | Empty -> Node (Empty, item, Empty, 1)
      | Node (left, e, right, h) ->
          let sign = Ord.compare item e in
          if sign < 0 then
            let before = height left in
            let low = add_owned item left in
            if height low = before then Node (low, e, right, h) else balance low e right
          else if sign > 0 then
            let before = height right in
            let high = add_owned item right in
            if height high = before then Node (left, e, high, h) else balance left e high
          else set

    let rec add_shared item set =
      match set with
      | Empty -> Node (Empty, item, Empty, 1)
      | Node (left, e, right, _) ->
          let sign = Ord.compare item e in
          if sign < 0 then
            let changed = add_shared item left in
            if changed != left then balance changed e right else set
          else if sign > 0 then
            let changed = add_shared item right in
            if changed != right then balance left e changed else set
          else set

    let rec remove_owned item set =
      match set with
      | Empty -> Empty
      | Node (left, e, right, h) ->
          let sign = Ord.compare item e in
          if sign < 0 then
            let before = height left in
            let low = remove_owned item left in
            if height low = before then Node (low, e, right, h) else balance low e right
          else if sign > 0 then
            let before = height right in
            let high = remove_owned item right in
            if height high = before then Node (left, e, high, h) else balance left e high
          else close_gap left right

    let rec remove_shared item set =
      match set with
      | Empty -> Empty
      | Node (left, e, right, _) ->
          let sign = Ord.compare item e in
          if sign < 0 then
            let changed = remove_shared item left in
            if changed != left then balance changed e right else set
          else if sign > 0 then
            let changed = remove_shared item right in
            if changed != right then balance left e changed else set
          else close_gap left right

    (* [link] gives an unchanged node its old shape unless one subtree is empty. The other then has
       at most three elements, and counting them tells whether any was dropped. *)
    let rec filter_owned test set =
      match set with
      | Empty -> Empty
      | Node (left, e, right, h) ->
          let lopsided = is_empty left || is_empty right in
          let size = if lopsided then cardinal left + cardinal right else 0 in
          let low = filter_owned test left in
          let keep = test e in
          let high = filter_owned test right in
          if not keep then chain low high
          else if lopsided && cardinal low + cardinal high = size then Node (low, e, high, h)
          else link low e high

    let rec filter_shared test set =
      match set with
      | Empty -> Empty
      | Node (left, e, right, _) ->
          let low = filter_shared test left in
          let keep = test e in
          let high = filter_shared test right in
          if not keep then chain low high
          else if low != left || high != right then link low e high
          else set
  end

  let add item set = if%owned set then add_owned item set else add_shared item set
  let remove item set = if%owned set then remove_owned item set else remove_shared item set
  let filter test set = if%owned set then filter_owned test set else filter_shared test set

  (* One set to two, and two to one *)

  let rec partition test set =
    match set with
    | Empty -> (Empty, Empty)
    | Node (left, e, right, _) ->
        let low_in, low_out = partition test left in
        let passes = test e in
        let high_in, high_out = partition test right in
        if passes then (link low_in e high_in, chain low_out high_out)
        else (chain low_in high_in, link low_out e high_out)

  let rec split item set =
    match set with
    | Empty -> (Empty, false, Empty)
    | Node (left, e, right, _) ->
        let sign = Ord.compare item e in
        if sign < 0 then
          let low, found, high = split item left in
          (low, found, link high e right)
        else if sign > 0 then
          let low, found, high = split item right in
          (link left e low, found, high)
        else (left, true, right)

  let rec union a b =
    if is_empty a then b
    else if is_empty b then a
    else if height b = 1 then add (min_elt b) a
    else if height a = 1 then add (min_elt a) b
    else if height a >= height b then
      match a with
      | Empty -> Empty
      | Node (left, e, right, _) ->
          let below, _, above = split e b in
          let high = union right above in
          let low = union left below in
          link low e high
    else
      match b with
      | Empty -> Empty
      | Node (left, e, right, _) ->
          let below, _, above = split e a in
          let high = union above right in
          let low = union below left in
          link low e high

  let rec inter a b =
    match a with
    | Empty -> Empty
    | Node (left, e, right, _) ->
        if is_empty b then Empty
        else
          let below, found, above = split e b in
          let high = inter right above in
          let low = inter left below in
          if found then link low e high else chain low high

  let rec diff a b =
    if is_empty b then a
    else
      match a with
      | Empty -> Empty
      | Node (left, e, right, _) ->
          let below, found, above = split e b in
          let high = diff right above in
          let low = diff left below in
          if found then chain low high else link low e high

  (* Mapping. Whether Stdlib compares elements depends on which subtrees came back as they were, so
     these keep the physical tests, and serve as models only. *)

  open struct
    (* As [link], for parts that may be out of order. *)
    let relink low item high =
      let above_low = is_empty low || Ord.compare (max_elt low) item < 0 in
      if above_low && (is_empty high || Ord.compare item (min_elt high) < 0) then link low item high
      else union low (add item high)
  end

  let rec map f set =
    match set with
    | Empty -> Empty
    | Node (left, e, right, _) ->
        let low = map f left in
        let image = f e in
        let high = map f right in
        if low != left || image != e || high != right then relink low image high else set

  let rec filter_map f set =
    match set with
    | Empty -> Empty
    | Node (left, e, right, _) -> (
        let low = filter_map f left in
        let found = f e in
        let high = filter_map f right in
        match found with
        | Some image ->
            if low != left || image != e || high != right then relink low image high else set
        | None ->
            if is_empty low then high
            else if is_empty high then low
            else
              let least = min_elt high in
              relink low least (drop_min high))

  (* From a list. Stdlib uses [List.sort_uniq], so which of two equal items stays depends on the
     version. Every version compares the items, and puts some of them in new nodes. *)

  open struct
    let rec add_items items set =
      match items with
      | [] -> set
      | item :: rest -> add_items rest (add_owned item set)
  end

  let of_list items = add_items items Empty [@@model]

  (* Comparing *)

  open struct
    (* A walk is the elements still to visit, each with the subtree that follows it. *)
    let rec descend set walk =
      match set with
      | Empty -> walk
      | Node (left, e, right, _) -> descend left ((e, right) :: walk)

    let rec compare_walks xs ys =
      match (xs, ys) with
      | (e1, next1) :: more_xs, (e2, next2) :: more_ys ->
          let sign = Ord.compare e1 e2 in
          if sign = 0 then compare_walks (descend next1 more_xs) (descend next2 more_ys) else sign
      | [], [] -> 0
      | [], _ :: _ -> -1
      | _ :: _, [] -> 1

    (* Whether [whole] holds [item] and all of [low] and [high], which lie on either side of it. *)
    let rec covers whole low item high =
      match whole with
      | Empty -> false
      | Node (left, e, right, _) ->
          let sign = Ord.compare item e in
          if sign < 0 then covers left low item Empty && covers_tree whole high
          else if sign > 0 then covers right Empty item high && covers_tree whole low
          else covers_tree left low && covers_tree right high

    and covers_tree whole part =
      match part with
      | Empty -> true
      | Node (low, item, high, _) -> covers whole low item high
  end

  let subset part whole = covers_tree whole part

  let rec disjoint a b =
    match a with
    | Empty -> true
    | Node (left, e, right, _) ->
        if is_empty b then true
        else if a == b then false
        else
          let below, found, above = split e b in
          (not found) && disjoint left below && disjoint right above

  let equal a b = compare_walks (descend a []) (descend b []) = 0
  let compare a b = compare_walks (descend a []) (descend b [])
end
