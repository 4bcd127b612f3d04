(* A `function` that fails is on the line after `begin`. *)
let run n = let f = begin
   function Some x -> x + n end [@@warning "-8"] in
  try f (Some 1) + f None with Match_failure (_, l, _) -> l
let () = print_int (run (Sys.opaque_identity 3))
