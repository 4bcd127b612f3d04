(* A `fun` names the captures after the recursive call. *)
let go a b c d l =
  let rec f = function [] -> [] | x :: r -> let s = f r in (fun z -> z + a + b + c + d + x) :: s in f l
let run n = List.length (go n n n n (List.init 200000 Fun.id))
let () = print_int (run (Sys.opaque_identity 3))
