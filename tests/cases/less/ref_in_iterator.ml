(* allocation at most 0.15: a map in a ref that only List.iter's function assigns *)
module Counts = Map.Make (Int)
let () =
  let counts = ref Counts.empty in
  List.iter (fun w -> let n = try Counts.find w !counts with Not_found -> 0 in counts := Counts.add w (n + 1) !counts)
    (List.init 30_000 (fun i -> i * i mod 1009));
  print_int (Counts.cardinal !counts)
