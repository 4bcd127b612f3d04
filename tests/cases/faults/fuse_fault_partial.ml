(* The items of a joined pass are partial applications. *)
let add a b = a + b
let run l = List.map add (List.filter (fun x -> x > 0) l)
let () = List.iter (fun g -> print_int (g 1)) (run [1])
