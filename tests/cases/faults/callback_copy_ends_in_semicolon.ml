(* An iterator ends in a semicolon, before another member of its `let`. *)
let twice f = f 1; f 2;
and other = 3
let g n = twice (fun x -> print_int (x + n + other))
let () = g 3
