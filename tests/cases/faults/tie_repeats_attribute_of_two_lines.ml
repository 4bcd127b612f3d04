(* Line numbers stay in a function whose attribute a tie writes again. *)
type a = N | C of int * a
type b = N | D
let rec b n : a = if n = 0 then N else C (n, b (n - 1))
let[@warning
  "-27"] rec line () = __LINE__
and i = function C (0, r) -> C (1, r) | N -> N | C (x, r) -> C (x + 1, i r)
let () = match i (b 3) with C (x, _) -> print_int (x + line ()) | N -> ()

