(* One default is a constant, and the other is an earlier argument. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let start ?(items = [1; 2]) () = bump (bump items)
let both first ?(second = first) () = let changed = bump first in changed @ second
let () =
  show (start ()); show (start ());
  show (start ~items:(range 3 4) ());
  show (both (range 1 2) ())
