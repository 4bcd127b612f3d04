(* A local function is named as a value under `if false`, in a binding that is generalised. *)
let run n = let f x = ignore n; x in let g = if false then f else Fun.id in f 1 + f 2 + g 1 + String.length (g "a")
let () = print_int (run (Sys.opaque_identity 3))
