(* allocation at most 0.1, without flambda: callbacks that are applied in part, with labels or computed arguments. *)
type rule = { weight : int; floor : int }

let weigh ~by floor sum x = sum + max floor (x * by)
let scale ?(by = 2) floor sum x = sum + max floor (x * by)
let add weight sum x = sum + (x * weight)
let rec fold ~f ~init = function [] -> init | x :: rest -> fold ~f ~init:(f init x) rest

let total rule n l =
  let by = n land 7 in
  let near sum x = sum + x + by + n + rule.floor in
  List.fold_left (weigh ~by n) 0 l
  + List.fold_left (scale ~by:rule.weight n) 0 l
  + List.fold_left (scale (n - 1)) 0 l
  + List.fold_left (add (n + rule.floor)) 0 l
  + List.fold_left near 0 l
  + fold l ~init:0 ~f:(fun sum x -> sum + (x * n))

let () =
  let sum = ref 0 in
  for n = 1 to 50_000 do
    sum := (!sum + total { weight = 3; floor = 1 } n [ 4; 1; 7 ]) land 0xffffff
  done;
  print_int !sum
