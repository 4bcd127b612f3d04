(* A polymorphic capture is used once, to fill a polymorphic field. *)
type p = { f : 'a. 'a -> 'a }
let run n = let id = Fun.id in let mk () = { f = id } in (mk ()).f n + (mk ()).f 2
let () = print_int (run (Sys.opaque_identity 3))
