(* allocation at most 0.2: a work list that starts with one item. *)
module S = Set.Make (Int)

let reach start =
  let seen = ref (S.singleton start) in
  let note n = seen := S.add (n mod 5_003) !seen in
  for step = 1 to 20_000 do
    note (start + (step * step))
  done;
  S.cardinal !seen

let () = for start = 1 to 30 do print_int (reach start) done
