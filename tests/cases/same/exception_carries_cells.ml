(* The exception holds the tail of the list that is then updated. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
exception Rest of int list
let () =
  let l = range 1 3 in
  let e = Rest (List.tl l) in
  show (List.map succ l);
  (try raise e with Rest r -> show r);
  show (bump (range 1 2))
