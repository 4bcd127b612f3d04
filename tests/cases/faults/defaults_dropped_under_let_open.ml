(* The expected type drops an optional parameter under a let open, which tempts a helper that lacks that type. *)
let h = lazy (fun ?(k = 1) x -> x + k)
let add r : (int -> int) list = (let open Lazy in force h) :: r
let () = List.iter (fun g -> print_int (g 1)) (List.rev (add []))
