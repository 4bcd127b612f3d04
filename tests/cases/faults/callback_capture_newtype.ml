(* A callback uses a polymorphic capture at its own abstract type. *)
let r3 l = let e = List.rev [] in List.iter (fun (type a) x -> print_int (x + List.length (e : a list))) l
let () = r3 [1]
