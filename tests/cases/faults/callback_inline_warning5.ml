(* An operator gives a function. *)
let ( |? ) m f = match m with Some x -> x | None -> f ()
let run k m = m |? fun () -> ( + ) k
let () = print_int (run 3 None 4)
