(* Comparisons for the functions that OCaml 5.2 added. *)

open Harness

let () =
  check Pairs.Fun.compose (fun f -> f (image2 `Outer) (image2 `Inner) (item ()))
