(* Twenty passes of a map over a list of integers. *)

let rec interval low high = if low > high then [] else low :: interval (low + 1) high

let rec map f = function
  | [] -> []
  | x :: rest ->
      let y = f x in
      y :: map f rest

let rec passes n list = if n = 0 then list else passes (n - 1) (map (fun x -> x + n) list)

let rec checksum acc = function
  | [] -> acc
  | x :: rest -> checksum ((acc * 31 + x) land 0xffffff) rest

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  let total = ref 0 in
  for round = 1 to repeat do
    total := checksum !total (passes 20 (interval round (round + size - 1)))
  done;
  Printf.printf "%d\n" !total
