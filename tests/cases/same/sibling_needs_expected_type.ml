(* The expected type reaches a variable through one operand, and chooses a field in another. *)
type a = { id : int; w : int }
type b = { id : string }
let mk n = { id = Sys.opaque_identity n; w = 2 }
let _ = { id = "" }

(* The type of the tuple reaches `x` through `r`, whose type is known only to be a list. *)
let f p : a list * int = match p with x :: r, n -> (r, x.id + n) | [], n -> ([], n)
let () = let x, n = f ([ mk 1; mk 2 ], 3) in print_int ((List.hd x).w + n)

(* The type of the tuple reaches `x` through a call, and chooses the field in the other operand. *)
let same x = x
let f p : a * int = let x, n = p in (same x, x.id + n)
let () = let x, n = f (mk 1, 3) in print_int (x.w + n)

(* The type of the record reaches `x` through a punned field, and chooses the label in the other. *)
type ('p, 'q) two = { x : 'p; n : 'q }
let f p : (a, int) two = let { x; n } = p in { x; n = x.id + n }
let () = let t = f { x = mk 1; n = 3 } in print_int (t.x.w + t.n)
