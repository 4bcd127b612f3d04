(* A comment inside a constructor's path is not changed into other tokens. *)
module M = struct type t = N | C of int * t end
let rec b n = if n = 0 then M.N else M.C (n, b (n - 1))
let rec i = function M.N -> M.N | M.C (x, r) -> M. (* the * ) *) C (x + 1, i r)
let () = match i (b 3) with M.C (x, _) -> print_int x | M.N -> ()

