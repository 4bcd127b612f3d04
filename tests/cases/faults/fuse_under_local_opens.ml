(* A joined pass under local opens can't become our loop, and so keeps its attribute. *)
let f v = let open Array in (let open List in List.rev (List.map (fun x -> x + 1) v |> List.map (fun x -> x + 1))) |> List.map (fun x -> x + 4) |> List.map (fun x -> x + 2)
let () = List.iter print_int (f (List.init 3 succ))
