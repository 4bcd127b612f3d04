(* An argument of a partial application that tells its line must stay on it, under whatever name. *)
let at line n x = Printf.printf "%d:%d " line (x + n)

let qualified n l =
  List.iter
    (at Stdlib.__LINE__ n)
    l

external here : int = "%loc_LINE"

let renamed n l =
  List.iter
    (at (here + 1) n)
    l

let plain n l =
  List.iter
    (at 7 n)
    l

let () = qualified 1 [ 1 ]; renamed 2 [ 2 ]; plain 3 [ 3 ]
