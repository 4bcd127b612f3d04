(* A first-class module keeps the list. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
module type Items = sig val items : int list end
let pack l = (module struct let items = l end : Items)
let () =
  let l = range 1 3 in
  let (module M) = pack l in
  show (bump (bump l));
  show M.items
