(* The whole body recurses under a constructor, so only an exception ends it. *)
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let check n = if n > 5 then raise Exit else n
let rec from n = n :: from (check (n + 1))
let rec bound n = let rest = bound (check (n + 1)) in n :: rest
let () = try List.iter print_int (bump (from 0)) with Exit -> print_string "first"
let () = try List.iter print_int (bump (bound 0)) with Exit -> print_string "second"
