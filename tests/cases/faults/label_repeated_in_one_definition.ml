(* Just after the definition, a label that two of its types share means the first. *)
type a = { x : int; y : int } and b = { y : int; x : int } [@@warning "-30"]
let make n = { x = n; y = 0 }
let step r = { x = r.x + 10; y = r.y }
let () = let r = step (make (Sys.opaque_identity 1)) in Printf.printf "%d %d\n" r.x r.y
(* A label that only one type has still serves. *)
type c = { u : int; v : int }
let turn r = { u = r.v; v = r.u }
let () = print_int (turn { u = Sys.opaque_identity 1; v = 2 }).u
