(* The two pairs can't have one name, since I.t is no int to the compiler. *)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
module I : sig type t val v : int -> t end = struct type t = int let v n = n end
type v = L of (I.t * int) | R of (int * int)
let step = function L (_, n) | R (_, n) -> (n + 1, n * 2)
let make n = if n > 2 then L (I.v n, n) else R (n, n)
let () = for i = 1 to 4 do let p = Sys.opaque_identity (step (make i)) in pr [fst p; snd p] done
(* Pairs of one type may share a name. *)
type w = M of (bool * char) | N of (bool * char)
let negate = function M (b, c) | N (b, c) -> (not b, c)
let () = print_char (snd (negate (M (Sys.opaque_identity true, Char.chr 65))))
