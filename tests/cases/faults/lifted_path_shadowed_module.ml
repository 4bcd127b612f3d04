(* Two local functions capture one path, which means two values. *)
module F (P : sig val x : int end) (Q : sig val x : int end) = struct
 let run n = let f k = P.x + k in let module P = Q in let g k = P.x * k in f n + f 2 + g 3 + g 4 end
include F (struct let x = 1 end) (struct let x = 100 end)
let () = print_int (run (Sys.opaque_identity 3))
