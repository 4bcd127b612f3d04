(* The callback's result is a closure that is known, and the form must still be a loop. *)
let add k a = a + k
let () = List.iter (fun g -> print_int (g 5)) (List.rev (List.map add [1; 2]))
