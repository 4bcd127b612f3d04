(* Each head is computed after the recursive call, and can tell. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let calls = ref 0
let rec count = function [] -> [] | _ :: r -> incr calls; !calls :: count r
let rec divide = function [] -> [] | x :: r -> print_int x; 10 / (x - 2) :: divide r
let () =
  show (count (range 1 3));
  try show (divide (range 1 3)) with Division_by_zero -> print_newline ()
