(* An and+ gives its first operand a type before the second is read. *)
type a = { x : int }
type b = { x : int; y : int }

let ( let+ ) o f = f o
let ( and+ ) (a : a) b = (a, b)
let ( and* ) (g : ?k:int -> int -> int) n = (g, n)
let field r = let+ m = r and+ n = r.x in m.x + n
let call h = let+ g = h and* n = h 1 in g ~k:2 n
let () = print_int (field { x = 1 } + call (fun ?(k = 5) n -> k * n) + { x = 1; y = 2 }.y)
