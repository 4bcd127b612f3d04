(* A captured value of a functor has an open object type. *)
module F (P : sig val m : < m : int; .. > -> int end) = struct let go a b n = let f k = P.m a + P.m b + k in f n + f 2 end
include F (struct let m o = o#m end)
let run n = go (object method m = 1 end) (object method m = 2 method z = 1 end) n
let () = print_int (run (Sys.opaque_identity 3))
