(* A lifted function captures a deprecated value under the attribute that silences it. *)
module F (P : sig val x : int [@@deprecated "no"] end) = struct
 let run n = let f k = (P.x [@alert "-deprecated"]) + k in f n + f 2 end
include F (struct let x = 1 end)
let () = print_int (run (Sys.opaque_identity 3))
