(* from OCaml 5.2, left alone *)
type box = { \#items : int list; n : int }
let rec upto i n = if i > n then [] else i :: upto (i + 1) n
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let () =
  let items = upto 1 3 in
  let b = { \#items; n = 0 } in
  List.iter print_int (bump items); List.iter print_int b.\#items
