(* A printer that %a calls may keep its value, and a partial printf holds on to it. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let print channel l = List.iter (Printf.fprintf channel "%d ") l
let kept = ref []
let keep channel (l : int list) = kept := l; print channel l
let () =
  let l = range 1 3 in
  Printf.printf "%a\n" keep l;
  Printf.printf "%a %a\n" print (bump l) print !kept;
  let l = range 1 3 in
  let later = Printf.printf "%a %d\n" print l in
  Printf.printf "%a\n" print (bump l);
  later 0;
  let l = range 1 3 in
  Printf.printf "%a%a\n" print l print (bump l);
  Printf.printf "%a\n" print (bump (range 1 3))
