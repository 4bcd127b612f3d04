(* allocation at most 0.35: the program may be interrupted, but no handler could see an update half done. *)
module S = Set.Make (Int)

let distinct count =
  let seen = ref S.empty in
  let note n = seen := S.add (n * 7919 mod 5003) !seen in
  for n = 1 to count do note n; note (n + 11) done;
  S.cardinal !seen

let () =
  Sys.catch_break true;
  try for _ = 1 to 5 do print_int (distinct 4000) done with Sys.Break -> print_string "stopped"
