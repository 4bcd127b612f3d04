(* A local function captures the inline record of an exception. *)
exception E of { x : int }
let run n = try raise (E { x = n }) with E r -> let f k = r.x + k in f 1 + f 2
let () = print_int (run (Sys.opaque_identity 3))
