(* The expected type drops an optional parameter from the end of a sequence, which tempts a helper that lacks that type. *)
let h = lazy (fun ?(k = 1) x -> x + k)
let add r : (int -> int) list = (print_string "s"; Lazy.force h) :: r
let () = List.iter (fun g -> print_int (g 1)) (List.rev (add []))
