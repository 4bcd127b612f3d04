(* The expected type picks the A of M, not the opened one of N, so the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module F () = struct type t = A of int end
module M = F ()
module N = F ()
open N
let f l : M.t list = match l with [] -> [] | x :: _ -> [A x]
let () = print_int (List.length (f (mk 3)) + Hashtbl.hash (A 1))
