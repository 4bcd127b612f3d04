(* A sequence holds the list, and walks it only when asked. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let () =
  let l = range 1 4 in
  let items = List.to_seq l in
  show (List.rev (List.rev_map succ l));
  show (List.of_seq items)
