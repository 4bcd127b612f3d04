(* An attribute at the very end of a function belongs to its body, in every variant. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b

let rec bump = function
  | [] -> []
  | x :: r -> (match x with 1 | 2 | 3 -> (x + 1) :: bump r) [@warning "-8"]

let run () =
  let rec twice = function [] -> [] | x :: r -> (match x with 2 | 3 | 4 -> (2 * x) :: twice r) [@warning "-8"] in
  let kept = range 2 3 in
  twice (bump (range 1 3)) @ twice kept @ kept

let () = List.iter (Printf.printf "%d ") (run ())
