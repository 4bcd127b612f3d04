(* Comparisons for Map.Make. *)

open Harness
module M = Pairs.Map.Real

(* Removals leave shapes that additions alone don't. *)
let grow make_data start steps =
  let step map _ =
    if below 4 = 0 then M.remove (item ()) map else M.add (item ()) (make_data ()) map
  in
  quietly (fun () -> List.fold_left step start (List.init steps Fun.id))

let map_of make_data = grow make_data M.empty (small_size ())
let map () = map_of item

let on_key_of map f = f (among (List.map fst (M.bindings map))) map
let on_key f = on_key_of (map ()) f

(* Unrelated maps, or two that share subtrees. *)
let on_two f =
  let a = map () in
  let b = if below 2 = 0 then map () else grow item a (below 4) in
  if below 2 = 0 then f a b else f b a

(* Often the data that the key is bound to already. *)
let data_for key map =
  quietly (fun () -> match M.find_opt key map with Some d when below 2 = 0 -> d | _ -> item ())

let change old =
  called old;
  if below 3 = 0 then old else maybe item

let () =
  check Pairs.Map.empty (fun f -> f);
  check Pairs.Map.singleton (fun f -> f (item ()) (item ()));
  check Pairs.Map.is_empty (fun f -> f (map ()));
  check Pairs.Map.cardinal (fun f -> f (map ()));
  check Pairs.Map.min_binding (fun f -> f (map ()));
  check Pairs.Map.max_binding (fun f -> f (map ()));
  check Pairs.Map.min_binding_opt (fun f -> f (map ()));
  check Pairs.Map.max_binding_opt (fun f -> f (map ()));
  check Pairs.Map.choose (fun f -> f (map ()));
  check Pairs.Map.choose_opt (fun f -> f (map ()));
  check Pairs.Map.bindings (fun f -> f (map ()));
  check Pairs.Map.mem (fun f -> on_key f);
  check Pairs.Map.find (fun f -> on_key f);
  check Pairs.Map.find_opt (fun f -> on_key f);
  check Pairs.Map.remove (fun f -> on_key f);
  check Pairs.Map.split (fun f -> on_key f);
  check Pairs.Map.find_first (fun f -> f test (map ()));
  check Pairs.Map.find_first_opt (fun f -> f test (map ()));
  check Pairs.Map.find_last (fun f -> f test (map ()));
  check Pairs.Map.find_last_opt (fun f -> f test (map ()));
  check Pairs.Map.iter (fun f -> f visit2 (map ()));
  check Pairs.Map.fold (fun f -> f image3 (map ()) (item ()));
  check Pairs.Map.for_all (fun f -> f test2 (map ()));
  check Pairs.Map.exists (fun f -> f test2 (map ()));
  check Pairs.Map.filter (fun f -> f test2 (map ()));
  check Pairs.Map.partition (fun f -> f test2 (map ()));
  check Pairs.Map.add (fun f -> on_key (fun key map -> f key (data_for key map) map));
  check Pairs.Map.update (fun f -> on_key (fun key map -> f key change map));
  check Pairs.Map.map (fun f -> f image (map ()));
  check Pairs.Map.mapi (fun f -> f image2 (map ()));
  check Pairs.Map.filter_map (fun f -> f maybe_image2 (map ()));
  check Pairs.Map.union (fun f -> on_two (f maybe_image3));
  check Pairs.Map.merge (fun f -> on_two (f maybe_image3));
  check Pairs.Map.equal (fun f -> on_two (f test2));
  check Pairs.Map.compare (fun f -> on_two (f any_sign))
