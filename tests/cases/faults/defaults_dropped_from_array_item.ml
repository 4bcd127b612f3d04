(* The expected type drops an optional parameter from an array's item, which tempts a helper that lacks that type. *)
let hs = Lazy.force (lazy [| (fun ?(k = 1) x -> x + k) |])
let add r : (int -> int) list = hs.(0) :: r
let () = List.iter (fun g -> print_int (g 1)) (List.rev (add []))
