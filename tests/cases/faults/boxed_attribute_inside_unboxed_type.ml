(* A `[@boxed]` on a field's type does not undo `[@@unboxed]`. *)
type t = { v : int list [@boxed] } [@@unboxed]
let mk n = { v = [n] }
let f { v } = { v = 0 :: v }
let () = List.iter print_int (f (mk 2)).v
