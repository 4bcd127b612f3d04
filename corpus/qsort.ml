(* Quicksort of a list of integers. *)

let rec random_list n seed =
  if n = 0 then []
  else (seed lsr 8) :: random_list (n - 1) ((seed * 1103515245 + 12345) land 0x3fffffff)

let rec partition (pivot : int) = function
  | [] -> ([], [])
  | x :: rest ->
      let smaller, larger = partition pivot rest in
      if x < pivot then (x :: smaller, larger) else (smaller, x :: larger)

let rec append xs ys = match xs with [] -> ys | x :: rest -> x :: append rest ys

let rec sort = function
  | [] -> []
  | pivot :: rest ->
      let smaller, larger = partition pivot rest in
      append (sort smaller) (pivot :: sort larger)

let rec checksum acc = function
  | [] -> acc
  | x :: rest -> checksum ((acc * 31 + x) land 0xffffff) rest

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for seed = 1 to repeat do
    Printf.printf "%d\n" (checksum 0 (sort (random_list size seed)))
  done
