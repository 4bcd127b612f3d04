(* Comparisons for the functions that OCaml 5.3 added. *)

open Harness

let () =
  check ~looped:true Pairs.List.take (fun f -> List_cases.on_index (fun list count -> f count list));
  check Pairs.List.drop (fun f -> List_cases.on_index (fun list count -> f count list));
  check ~looped:true Pairs.List.take_while (fun f -> f test (items ()));
  check Pairs.List.drop_while (fun f -> f test (items ()))
