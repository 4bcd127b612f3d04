(* The patterns of a callback narrow the type of an operand that the operator returns. *)
type a = A | B
type b = B | A
let both m f = (m, f m)
let g n =
  let p, _ = both None (function None -> n | Some (_ : a) -> 0) in
  Option.value p ~default:A
let () = print_int (Hashtbl.hash (g 3))
