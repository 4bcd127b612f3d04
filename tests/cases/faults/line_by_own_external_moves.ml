(* An operand after a hole keeps its line when it is another name for %loc_LINE. *)
external here : int = "%loc_LINE"
type t = N | C of t * int
let rec b n = if n = 0 then N else C (b (n - 1), n)
let rec i = function N -> N | C (r, _) -> C (i r,
   here)
let () = match i (b 3) with C (_, x) -> print_int x | N -> ()
