(* `tinc` is shadowed, so no variant of it may export the hidden type `t`. *)
open struct type t = N | C of int * t
let rec tmk n = if n = 0 then N else C (n, tmk (n - 1))
let rec tsum = function N -> 0 | C (x, r) -> x + 2 * tsum r end
let rec tinc = function N -> N | C (x, r) -> C (x + 1, tinc r)
let () = print_int (tsum (tinc (tmk 3)))
let tinc = 0
