(* Two local functions capture one name, which an `open` changes. *)
module F (P : sig val x : int end) = struct
 let x = P.x + 1000
 let run n = let f k = x + k in let open P in let g k = x * k in f n + f 2 + g 3 + g 4 end
include F (struct let x = 1 end)
let () = print_int (run (Sys.opaque_identity 3))
