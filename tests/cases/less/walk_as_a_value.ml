(* allocation at most 0.7, without flambda: a recursive function that is its own callback, so that a `fun` that calls it is a closure. *)
type doc = Text of int | Group of doc list | Fields of (int * doc) list

let total = ref 0

let rec walk depth = function
  | Text n -> total := (!total + (n * depth)) land 0xffffff
  | Group docs -> List.iter (walk depth) docs
  | Fields fields -> List.iter (fun (_, doc) -> walk depth doc) fields

let doc = Sys.opaque_identity (Fields [ (1, Group [ Text 1 ]); (2, Fields [ (3, Text 2) ]) ])
let () = for depth = 1 to 50_000 do walk depth doc done; print_int !total
