(* The compiler reads a recursive function's result type off its tuple in advance, which tempts a helper to hide it. *)
module M = struct type t = { x : int } let v = { x = 3 } end
let rec g p n = (fst (f p n)).x
and f p n = ((p : M.t), n + 1)
let s p = match p with a, b -> (a, b + 1)
let () = print_int (g M.v 1 + snd (s (f M.v 1)))
