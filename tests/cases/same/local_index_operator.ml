(* No word in [().%{0}] names the list that it reads. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let () =
  let l = range 1 2 in
  let ( .%{} ) () i = List.nth l i in
  let m = bump (bump l) in
  show (().%{0} :: m)
