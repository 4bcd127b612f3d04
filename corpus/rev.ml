(* Reverses a list of integers twenty-one times. *)

let rec interval low high = if low > high then [] else low :: interval (low + 1) high

let rec rev_append list acc = match list with [] -> acc | x :: rest -> rev_append rest (x :: acc)

let rec passes n list = if n = 0 then list else passes (n - 1) (rev_append list [])

let rec checksum acc = function
  | [] -> acc
  | x :: rest -> checksum ((acc * 31 + x) land 0xffffff) rest

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  let total = ref 0 in
  for round = 1 to repeat do
    total := checksum !total (passes 21 (interval round (round + size - 1)))
  done;
  Printf.printf "%d\n" !total
