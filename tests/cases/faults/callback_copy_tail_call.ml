(* An iterator ends in a call of its callback with nine arguments. *)
let call f n = print_string ""; f n 0 0 0 0 0 0 0 0
let next = ref (fun _ _ _ _ _ _ _ _ _ -> 0)
let go k n = call (fun m -> !next (m - k)) n
let () = next := (fun n -> let n = Sys.opaque_identity n in fun _ _ _ _ _ _ _ _ -> if n = 0 then 0 else go 1 n); print_int (go 1 2000000)
