(* The history holds every list that the ref has held. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let () =
  let now = ref (range 1 2) and history = ref [] in
  for _ = 1 to 3 do
    history := !now :: !history;
    now := bump (bump !now)
  done;
  List.iter show (List.rev (!now :: !history))
