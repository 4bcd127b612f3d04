(* The alias of one constructor is still the cell that was matched, with all that it holds. *)
type answer = Yes of int list | No of int list | Unsure

let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let upto n = List.init n Fun.id
let show = function Yes l | No l -> List.iter (Printf.printf "%d ") l; print_newline () | Unsure -> print_endline "?"
let step = function Yes l -> Yes (bump l) | No _ as no -> no | Unsure -> Unsure
let worse = function No l -> No (bump l) | other -> other
let twice = function No l as no -> let changed = worse no in (changed, Yes l) | other -> (step other, Unsure)
let inner = function (No _ as no) :: r -> (match no with No l -> No (bump l) :: no :: r | _ -> r) | l -> l

let () =
  let before = No (upto 3) in
  let after = step before in
  print_endline (string_of_bool (before == after));
  show (worse after);
  show before;
  show (worse (step (No (upto 4))));
  (let a, b = twice (No (upto 3)) in show a; show b);
  List.iter show (inner [ No (upto 2); step (Yes (upto 2)) ])
