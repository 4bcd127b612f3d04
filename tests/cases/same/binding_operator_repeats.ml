(* The body of this [let+] runs once for each item. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let ( let+ ) l f = List.map f l
let () =
  let l = range 1 2 in
  List.iter show (let+ x = range 5 7 in x :: bump (bump l))
