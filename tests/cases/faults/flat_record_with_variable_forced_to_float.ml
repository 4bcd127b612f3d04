(* A field of type 'a is a float when another field forces 'a to float, so the record is flat. *)
type 'a r = { a : 'a; b : (float as 'a) }
let mk n = { a = n; b = n +. 1. }
let swap { a; b } = (b, a)
let () = let r = swap (mk (Sys.opaque_identity 1.)) in Printf.printf "%g %g\n" (fst r) (snd r)
