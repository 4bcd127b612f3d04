(* The name of an inner cell is read late from the outer one. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
type t = { p : int * int; k : int }
let mk n = { p = (n, n); k = n }
let f q n { p = _old; k } = let t = { p = q; k } in let p = (n, n + 1) in p :: [t.p]
let keep = (Array.length Sys.argv, 9)
let () = List.iter (fun (a, b) -> show [a; b]) (f keep 5 (mk 2))
