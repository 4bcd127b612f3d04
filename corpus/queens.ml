(* Every way to place n queens, one row at a time. A board lists the columns of its queens, latest
   row first, and shares its tail with its siblings, so little can be reused. *)

let rec is_safe column distance = function
  | [] -> true
  | queen :: rest ->
      queen <> column && abs (queen - column) <> distance && is_safe column (distance + 1) rest

let rec extensions board column =
  if column = 0 then []
  else if is_safe column 1 board then (column :: board) :: extensions board (column - 1)
  else extensions board (column - 1)

let rec append xs ys = match xs with [] -> ys | x :: rest -> x :: append rest ys

let rec extend_all size = function
  | [] -> []
  | board :: rest -> append (extensions board size) (extend_all size rest)

let rec boards size rows = if rows = 0 then [ [] ] else extend_all size (boards size (rows - 1))

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    Printf.printf "%d\n" (List.length (boards size size))
  done
