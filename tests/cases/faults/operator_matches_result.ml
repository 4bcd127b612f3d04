(* An operator uses the result of its callback twice, at one type. *)
let twice x f = match f x with y -> (y, y)
let g n x = twice x (fun v -> print_int (v + n); [])
let () = let a, b = g 1 2 in print_int (List.length a + List.length b)
