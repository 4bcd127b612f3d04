(* A pattern that fails is on the line after `fun`. *)
let run n = let f = fun
   (Some x) -> x + n [@@warning "-8"] in
  try f (Some 1) + f None with Match_failure (_, l, _) -> l
let () = print_int (run (Sys.opaque_identity 3))
