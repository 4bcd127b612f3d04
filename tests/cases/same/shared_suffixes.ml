(* Each list is a suffix of the one before it. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let rec suffixes = function [] -> [] | _ :: r as l -> l :: suffixes r
let () =
  List.iter show (List.map (List.map succ) (suffixes (range 1 4)));
  show (bump (range 1 2))
