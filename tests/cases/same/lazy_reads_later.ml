(* A suspension reads the list after the update. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let () =
  let l = range 1 3 in
  let first = lazy (List.hd l) in
  let m = bump (bump l) in
  show (Lazy.force first :: m)
