(* Every way to place n queens, with accumulators and tail calls only. Solutions share their tails. *)

let rec is_safe column distance = function
  | [] -> true
  | queen :: rest ->
      column <> queen && column <> queen + distance && column <> queen - distance
      && is_safe column (distance + 1) rest

let rec add_safe column board acc =
  if column = 0 then acc
  else add_safe (column - 1) board (if is_safe column 1 board then (column :: board) :: acc else acc)

let rec extend size acc = function
  | [] -> acc
  | board :: rest -> extend size (add_safe size board acc) rest

let rec solutions size rows = if rows = 0 then [ [] ] else extend size [] (solutions size (rows - 1))

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    Printf.printf "%d\n" (List.length (solutions size size))
  done
