(* A helper is called from an inner function after the recursive call. *)
let rec walk a b c d e = function [] -> 0 | x :: r ->
  let f y = a * y + b * y + c * y + d * x + e in
  let s = walk a b c d e r in
  let g z = f z + f 1 in
  g s land 255
let run n = walk n n n n n (List.init 200000 Fun.id)
let () = print_int (run (Sys.opaque_identity 3))
