(* `bump` is named only by a function that nothing calls, and must not become unused itself *)
let run items =
  let rec bump = function [] -> [] | x :: r -> (x + 3) :: bump r in
  let rec double = function [] -> [] | x :: r -> (x * 2) :: double r
  and never () = double (bump (List.init 3 Fun.id)) in
  double items
let () = List.iter print_int (run (List.init 3 Fun.id))
