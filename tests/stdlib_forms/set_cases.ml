(* Comparisons for Set.Make. *)

open Harness
module S = Pairs.Set.Real

(* Removals leave shapes that additions alone don't. *)
let grow start steps =
  let step set _ = if below 4 = 0 then S.remove (item ()) set else S.add (item ()) set in
  quietly (fun () -> List.fold_left step start (List.init steps Fun.id))

let set () = grow S.empty (small_size ())

let on_member f =
  let set = set () in
  f (among (S.elements set)) set

(* Unrelated sets, two that share subtrees, or a set and a part of it. *)
let on_two f =
  let a = set () in
  let b =
    match below 3 with
    | 0 -> set ()
    | 1 -> grow a (below 4)
    | _ -> quietly (fun () -> S.filter test a)
  in
  if below 2 = 0 then f a b else f b a

(* The same item, an equal one, or any other. *)
let replace old =
  called old;
  if flip () then old else among [ old ]

let () =
  check Pairs.Set.empty (fun f -> f);
  check Pairs.Set.singleton (fun f -> f (item ()));
  check Pairs.Set.is_empty (fun f -> f (set ()));
  check Pairs.Set.cardinal (fun f -> f (set ()));
  check Pairs.Set.min_elt (fun f -> f (set ()));
  check Pairs.Set.max_elt (fun f -> f (set ()));
  check Pairs.Set.min_elt_opt (fun f -> f (set ()));
  check Pairs.Set.max_elt_opt (fun f -> f (set ()));
  check Pairs.Set.choose (fun f -> f (set ()));
  check Pairs.Set.choose_opt (fun f -> f (set ()));
  check Pairs.Set.elements (fun f -> f (set ()));
  check Pairs.Set.mem (fun f -> on_member f);
  check Pairs.Set.find (fun f -> on_member f);
  check Pairs.Set.find_opt (fun f -> on_member f);
  check Pairs.Set.add (fun f -> on_member f);
  check Pairs.Set.remove (fun f -> on_member f);
  check Pairs.Set.split (fun f -> on_member f);
  check Pairs.Set.find_first (fun f -> f test (set ()));
  check Pairs.Set.find_first_opt (fun f -> f test (set ()));
  check Pairs.Set.find_last (fun f -> f test (set ()));
  check Pairs.Set.find_last_opt (fun f -> f test (set ()));
  check Pairs.Set.for_all (fun f -> f test (set ()));
  check Pairs.Set.exists (fun f -> f test (set ()));
  check Pairs.Set.filter (fun f -> f test (set ()));
  check Pairs.Set.partition (fun f -> f test (set ()));
  check Pairs.Set.iter (fun f -> f visit (set ()));
  check Pairs.Set.fold (fun f -> f image2 (set ()) (item ()));
  check Pairs.Set.union (fun f -> on_two f);
  check Pairs.Set.inter (fun f -> on_two f);
  check Pairs.Set.diff (fun f -> on_two f);
  check Pairs.Set.subset (fun f -> on_two f);
  check Pairs.Set.disjoint (fun f -> on_two f);
  check Pairs.Set.equal (fun f -> on_two f);
  check Pairs.Set.compare (fun f -> on_two f);
  check Pairs.Set.map (fun f -> f replace (set ()));
  check Pairs.Set.filter_map (fun f ->
      f (fun old -> if below 5 = 0 then None else Some (replace old)) (set ()));
  check_model Pairs.Set.of_list (fun f ->
      let input = items () in
      is_drawn_from input (S.elements (f input)))
