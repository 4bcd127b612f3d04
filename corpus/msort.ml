(* Merge sort of a list of integers. *)

let rec random_list n seed =
  if n = 0 then []
  else (seed lsr 8) :: random_list (n - 1) ((seed * 1103515245 + 12345) land 0x3fffffff)

let rec split = function
  | x :: y :: rest ->
      let xs, ys = split rest in
      (x :: xs, y :: ys)
  | short -> (short, [])

let rec merge (xs : int list) ys =
  match xs, ys with
  | [], rest | rest, [] -> rest
  | x :: xs', y :: ys' -> if x <= y then x :: merge xs' ys else y :: merge xs ys'

let rec sort = function
  | ([] | [ _ ]) as sorted -> sorted
  | list ->
      let xs, ys = split list in
      merge (sort xs) (sort ys)

let rec checksum acc = function
  | [] -> acc
  | x :: rest -> checksum ((acc * 31 + x) land 0xffffff) rest

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  let total = ref 0 in
  for seed = 1 to repeat do
    total := checksum !total (sort (random_list size seed))
  done;
  Printf.printf "%d\n" !total
