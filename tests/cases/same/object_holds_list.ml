(* An instance variable keeps the argument. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
class holder l = object method items : int list = l end
let () =
  let l = range 1 3 in
  let h = new holder l and o = object val l = l method items = l end in
  show (bump (bump l));
  show h#items;
  show (bump o#items);
  show o#items
