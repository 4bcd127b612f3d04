(* One store in each function, for a test that reads their assembly. *)

type 'a cell = { mutable f0 : 'a; mutable f1 : 'a }
type 'a node = Leaf | Node of { mutable left : 'a node; mutable right : 'a node }
type counter = { mutable count : int }

let[@inline always] set_f1 c v = (c.f1 <- v) [@reuse_ml.store]
let[@inline never] marked c v = (c.f0 <- v) [@reuse_ml.store]
let[@inline never] through_helper c v = set_f1 c v; c

let[@inline never] inline_record n v =
  match n with Leaf -> () | Node n -> (n.right <- v) [@reuse_ml.store]

let[@inline never] ordinary c v = c.f1 <- v
let[@inline never] immediate c v = (c.count <- v) [@reuse_ml.store]
let[@inline never] live_float c v (a : float array) = let x = a.(0) in set_f1 c v; x > 1.
