(* Comparisons for List. *)

open Harness

let on_two f =
  let xs = items () in
  f xs (items_like xs)

let on_member f =
  let list = items () in
  f (among list) list

let on_key f =
  let list = pairs () in
  f (among (List.rev_map fst list)) list

let on_index f =
  let list = items () in
  f list (index list)

(* Two lists that share any cell share this one. *)
let rec last_cell list = match list with _ :: (_ :: _ as rest) -> last_cell rest | _ -> list

let () =
  check Pairs.List.length (fun f -> f (items ()));
  check Pairs.List.hd (fun f -> f (items ()));
  check Pairs.List.tl (fun f -> f (items ()));
  check Pairs.List.rev (fun f -> f (items ()));
  check Pairs.List.nth (fun f -> on_index f);
  check Pairs.List.nth_opt (fun f -> on_index f);
  check Pairs.List.compare_length_with (fun f -> on_index f);
  check Pairs.List.compare_lengths (fun f -> on_two f);
  check ~looped:true Pairs.List.append (fun f -> on_two f);
  check Pairs.List.rev_append (fun f -> on_two f);
  check ~deep:true Pairs.List.combine (fun f -> on_two f);
  check Pairs.List.iter (fun f -> f visit (items ()));
  check Pairs.List.iteri (fun f -> f visit2 (items ()));
  check Pairs.List.fold_left (fun f -> f image2 (item ()) (items ()));
  check ~deep:true Pairs.List.fold_right (fun f -> f image2 (items ()) (item ()));
  check Pairs.List.iter2 (fun f -> on_two (f visit2));
  check Pairs.List.fold_left2 (fun f -> on_two (f image3 (item ())));
  check ~deep:true Pairs.List.fold_right2 (fun f -> on_two (f image3) (item ()));
  check Pairs.List.for_all (fun f -> f test (items ()));
  check Pairs.List.exists (fun f -> f test (items ()));
  check Pairs.List.find (fun f -> f test (items ()));
  check Pairs.List.find_opt (fun f -> f test (items ()));
  check ~looped:true Pairs.List.filter (fun f -> f test (items ()));
  check ~looped:true Pairs.List.find_all (fun f -> f test (items ()));
  check ~looped:true Pairs.List.partition (fun f -> f test (items ()));
  check Pairs.List.for_all2 (fun f -> on_two (f test2));
  check Pairs.List.exists2 (fun f -> on_two (f test2));
  check Pairs.List.equal (fun f -> on_two (f test2));
  check Pairs.List.compare (fun f -> on_two (f any_sign));
  check Pairs.List.mem (fun f -> on_member f);
  check Pairs.List.memq (fun f -> on_member f);
  check Pairs.List.find_map (fun f -> f maybe_image (items ()));
  check ~looped:true Pairs.List.filter_map (fun f -> f maybe_image (items ()));
  check Pairs.List.assoc (fun f -> on_key f);
  check Pairs.List.assoc_opt (fun f -> on_key f);
  check Pairs.List.mem_assoc (fun f -> on_key f);
  check ~deep:true Pairs.List.remove_assoc (fun f -> on_key f);
  check Pairs.List.assq (fun f -> on_key f);
  check Pairs.List.assq_opt (fun f -> on_key f);
  check Pairs.List.mem_assq (fun f -> on_key f);
  check ~deep:true Pairs.List.remove_assq (fun f -> on_key f);
  check Pairs.List.cons (fun f -> f (item ()) (items ()));
  check ~looped:true Pairs.List.init (fun f -> f (size () - 1) image);
  check ~looped:true Pairs.List.concat (fun f -> f (list_of few_items));
  check ~looped:true Pairs.List.flatten (fun f -> f (list_of few_items));
  check ~looped:true Pairs.List.map (fun f -> f image (items ()));
  check Pairs.List.rev_map (fun f -> f image (items ()));
  check ~looped:true Pairs.List.mapi (fun f -> f image2 (items ()));
  check Pairs.List.rev_map2 (fun f -> on_two (f image2));
  check ~looped:true Pairs.List.concat_map (fun f -> f (callback1 few_items) (items ()));
  check Pairs.List.fold_left_map (fun f ->
      f (callback2 (fun () -> (item (), item ()))) (item ()) (items ()));
  check ~looped:true Pairs.List.filteri (fun f -> f test2 (items ()));
  check ~looped:true Pairs.List.split (fun f -> f (pairs ()));
  check ~deep:true Pairs.List.merge (fun f ->
      on_two (f (fun a b -> if is_long () then below 3 - 1 else order () a b)));
  check Pairs.List.sort (fun f -> f (order ()) (items ()));
  check Pairs.List.stable_sort (fun f -> f (order ()) (items ()));
  check Pairs.List.fast_sort (fun f -> f (order ()) (items ()));
  check_model Pairs.List.sort_uniq (fun f ->
      let input = items () in
      let result = f (order ()) input in
      is_drawn_from input result && (List.length input < 2 || last_cell result != last_cell input))
