(* allocation at most 0.15: the list between two passes over kept data is never built *)
let rec sum a = function [] -> a | x :: r -> sum ((a * 31 + x) land 0xffffff) r
let () =
  let kept = List.init 2_000 Fun.id and total = ref 0 in
  for round = 1 to 300 do
    total := sum !total (kept |> List.map (fun x -> x * round) |> List.filter (fun x -> x mod 17 = 1))
  done;
  print_int !total
