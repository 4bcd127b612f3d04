(* Only the recursive call makes these types equal. Were they more general, the refs would be weak. *)
let rec count a n = if n = 0 then ([], []) else let xs, ys = count 0 (n - 1) in (a :: ys, xs)
let rec ones a n = if n = 0 then [] else 1 :: ones 'x' (if a = a then n - 1 else 0)
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let kept = ref count
let also = ref ones
let () =
  let xs, ys = count 5 7 in
  List.iter print_int (bump xs);
  List.iter print_int (bump ys);
  List.iter print_int (bump (ones 'a' 3));
  ignore kept;
  ignore also
