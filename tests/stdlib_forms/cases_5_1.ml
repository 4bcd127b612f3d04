(* Comparisons for the functions that OCaml 5.1 added. *)

open Harness

let () =
  check Pairs.List.is_empty (fun f -> f (items ()));
  check Pairs.List.find_index (fun f -> f test (items ()));
  check Pairs.List.find_mapi (fun f -> f maybe_image2 (items ()));
  check Pairs.Map.to_list (fun f -> f (Map_cases.map ()));
  check Pairs.Map.of_list (fun f ->
      let data = item () in f (list_of (fun () -> (item (), among [ data ]))));
  check Pairs.Map.add_to_list (fun f ->
      Map_cases.(on_key_of (map_of few_items)) (fun key map -> f key (item ()) map));
  check Pairs.Set.to_list (fun f -> f (Set_cases.set ()))
