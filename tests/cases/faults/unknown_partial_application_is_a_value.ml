(* A call of an unknown function that leaves out its first label is a value, which tempts a helper to weaken its type. *)
let pair a = (a + 1, a)
let g p =
  let a, b = p in
  let q = (ListLabels.iter [], a) in
  fst q ~f:print_int; fst q ~f:print_string; b
let () = print_int (g (pair 2))
