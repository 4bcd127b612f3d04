(* The expected type drops an optional parameter from the branches of an if, which tempts a helper that lacks that type. *)
let h = lazy (fun ?(k = 1) x -> x + k)
let add c r : (int -> int) list = (if c then Lazy.force h else Lazy.force h) :: r
let () = List.iter (fun g -> print_int (g 1)) (List.rev (add true []))
