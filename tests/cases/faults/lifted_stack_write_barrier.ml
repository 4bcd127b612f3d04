(* The write barrier is a call, across which the captures would be in the frame. *)
let go a b c d e (cell : int list ref) l =
  let rec f = function [] -> a + b + c + d + e | _ :: r -> cell := r; 1 + f r in f l
let run n = go n n n n n (ref []) (List.init 400000 Fun.id)
let () = print_int (run (Sys.opaque_identity 3))
