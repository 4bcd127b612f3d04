(* One function gets a dead list and then a live one. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let apply ~f ?(g = f) () =
  let l = range 1 2 in
  let changed = g l in
  f (range 3 4) @ changed @ l
let () = show (apply ~f:bump ()); show (bump (range 1 2))
