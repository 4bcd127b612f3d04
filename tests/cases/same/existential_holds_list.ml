(* The list hides behind an existential type. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
type packed = Pack : 'a * ('a -> unit) -> packed
let () =
  let l = range 1 3 in
  let p = Pack (l, show) in
  show (bump (bump l));
  match p with Pack (x, print) -> print x
