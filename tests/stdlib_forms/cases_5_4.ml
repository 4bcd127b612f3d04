(* Comparisons for the functions that OCaml 5.4 added. *)

open Harness

let () = check Pairs.List.singleton (fun f -> f (item ()))
