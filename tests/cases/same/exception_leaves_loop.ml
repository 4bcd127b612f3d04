(* The loop ends by an exception while the ref still holds [kept]. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let () =
  let kept = range 7 8 in
  let l = ref [] in
  (try
     for i = 1 to 2 do
       if i = 2 then raise Exit;
       l := kept
     done;
     l := []
   with Exit -> ());
  show (bump !l);
  show kept;
  show (bump (range 1 2))
