(* A variable that only an optional default uses must not gain warning 26. *)
type r = { a : int; b : int }
let g { a; b } ?(k = a) () = { a = b; b = k }
let () = print_int (g { a = Array.length Sys.argv; b = 2 } ()).a
