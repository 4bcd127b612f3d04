(* A polymorphic capture is used once, at a locally abstract type. *)
let run n = let id = Fun.id in let f (type a) (x : a) : a = id x in f n + f 2
let () = print_int (run (Sys.opaque_identity 3))
