(* Another member of its group narrows the type of an iterator. *)
type a = { x : int } type b = { x : string; y : int }
let rec each f l = List.iter f l
and total (l : a list) = each ignore l; if l = [] then total [{ x = 1 }]
let run k l = each (fun r -> print_int (r.x + k)) l
let () = run 1 [{ x = 1 }]; total []; ignore { x = ""; y = 1 }
