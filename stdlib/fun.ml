(* Stdlib.Fun *)

[@@@others "Finally_raised"]

external protect : finally:(unit -> unit) -> (unit -> 'a) -> 'a = "keeps"

let id x = x
let const x _ = x
let flip f a b = f b a
let negate test x = not (test x)
let compose outer inner x = outer (inner x) [@@since "5.2"]
