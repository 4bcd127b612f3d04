(* Merges two ordered lists of integers. *)

let rec progression n first step =
  if n = 0 then [] else first :: progression (n - 1) (first + step) step

let rec merge (xs : int list) ys =
  match xs, ys with
  | [], rest | rest, [] -> rest
  | x :: xs', y :: ys' -> if x <= y then x :: merge xs' ys else y :: merge xs ys'

let rec checksum acc = function
  | [] -> acc
  | x :: rest -> checksum ((acc * 31 + x) land 0xffffff) rest

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for round = 1 to repeat do
    let merged = merge (progression size round 7) (progression size 0 7) in
    Printf.printf "%d\n" (checksum 0 merged)
  done
