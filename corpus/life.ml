(* Conway's game of life for the given number of generations, from the R-pentomino. A generation is
   the sorted list of its live cells. *)

let compare_cells ((x1, y1) : int * int) (x2, y2) = if x1 <> x2 then compare x1 x2 else compare y1 y2

let neighbours (x, y) =
  [ (x - 1, y - 1); (x - 1, y); (x - 1, y + 1); (x, y - 1); (x, y + 1); (x + 1, y - 1); (x + 1, y); (x + 1, y + 1) ]

(* Each cell of a sorted list once, with how often it occurs. *)
let rec tally = function
  | [] -> []
  | cell :: rest -> (
      match tally rest with
      | (other, count) :: others when compare_cells cell other = 0 -> (cell, count + 1) :: others
      | others -> (cell, 1) :: others)

let next alive =
  let is_alive cell = List.exists (fun other -> compare_cells cell other = 0) alive in
  List.concat_map neighbours alive
  |> List.sort compare_cells
  |> tally
  |> List.filter (fun (cell, count) -> count = 3 || (count = 2 && is_alive cell))
  |> List.map fst

let rec after generations alive = if generations = 0 then alive else after (generations - 1) (next alive)

let () =
  let generations = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    let alive = after generations [ (0, 1); (1, 0); (1, 1); (1, 2); (2, 0) ] in
    let checksum = List.fold_left (fun acc (x, y) -> ((acc * 31) + (x * 1000) + y) land 0xffffff) 0 alive in
    Printf.printf "%d %d\n" (List.length alive) checksum
  done
