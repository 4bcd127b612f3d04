(* The copy for the loop comes last in its group, and must not take in the next item. *)
let rec up a b = if a > b then [] else a :: up (a + 1) b;
and g x = x + 1
let () = List.iter print_int (List.rev (up 0 (g 2)))
