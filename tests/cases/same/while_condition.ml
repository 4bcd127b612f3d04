(* The condition must leave the list as it is for the body. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let () =
  let l = ref (range 1 2) in
  while List.hd (bump !l) < 6 do l := bump !l done;
  show !l
