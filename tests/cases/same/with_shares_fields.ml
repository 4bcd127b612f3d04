(* A copy made by [with] shares the fields that it keeps. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
type t = { items : int list; count : int }
let make n = { items = range 1 n; count = n }
let step t = { items = bump t.items; count = t.count + 1 }
let () =
  let a = make 2 in
  let b = step { a with count = 0 } in
  show (a.count :: a.items);
  let c = step b in
  show (c.count :: c.items)
