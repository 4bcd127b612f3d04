(* Two keys have one list, and a lookup outlives the map. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
module M = Map.Make (Int)
let () =
  let l = range 1 2 in
  M.iter (fun _ -> show) (M.map bump (M.add 1 l (M.add 2 l M.empty)));
  let m = M.add 1 (range 3 4) (M.add 2 (range 5 6) M.empty) in
  let found = M.find 1 m in
  M.iter (fun _ -> show) (M.map bump m);
  show found
