(* In `t.%(a; b)` the operator keeps `a`. *)
let show l = print_endline (String.concat ";" (List.map string_of_int l))
let rec upto a b = if a > b then [] else a :: upto (a + 1) b
let ( .%(;..) ) (t : int list array ref) keys = t := keys
let rec inc = function [] -> [] | x :: r -> x + 1 :: inc r
let () =
  let t = ref [||] and l = upto 1 3 in
  t.%(l; []);
  show (inc l);
  show !t.(0)
