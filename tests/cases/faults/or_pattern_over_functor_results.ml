(* The two pairs can't have one name, since A.k and B.k differ. *)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
module F (X : sig type t val v : t end) = struct type t = X.t * int let make n = (X.v, n) type k = K of int let k n = K n end
module A = F (struct type t = int let v = 1 end) module B = F (struct type t = string let v = "" end)
type v = L of (A.k * int) | R of (B.k * int)
let step = function L (_, n) | R (_, n) -> (n + 1, n * 2)
let make n = if n > 2 then L (A.k n, n) else R (B.k n, n)
let () = ignore (A.make 1, B.make 1); for i = 1 to 4 do let p = Sys.opaque_identity (step (make i)) in pr [fst p; snd p] done
