(* Which list a branch returns is known only at run time, so neither may be overwritten under it. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let pick c =
  let a = range 1 2 and b = range 3 4 in
  let kept = if c then a else b in
  let changed = if c then bump a else bump b in
  kept @ changed
let () = show (pick true); show (pick false); show (bump (range 1 2))
