(* allocation at most 0.10: a type that reaches too many constructors to be followed in full *)
type operation = Op0 of int | Op1 of int | Op2 of int | Op3 of int | Op4 of int | Op5 of int | Op6
  of int | Op7 of int | Op8 of int | Op9 of int | Op10 of int | Op11 of int | Op12 of int | Op13 of
  int | Op14 of int | Op15 of int | Op16 of int | Op17 of int | Op18 of int | Op19 of int | Op20 of
  int | Op21 of int | Op22 of int | Op23 of int | Op24 of int | Op25 of int | Op26 of int | Op27 of
  int | Op28 of int | Op29 of int | Op30 of int | Op31 of int | Op32 of int | Op33 of int | Op34 of
  int | Op35 of int | Op36 of int | Op37 of int | Op38 of int | Op39 of int | Op40 of int | Op41 of
  int | Op42 of int | Op43 of int | Op44 of int | Op45 of int | Op46 of int | Op47 of int | Op48 of
  int | Op49 of int | Op50 of int | Op51 of int | Op52 of int | Op53 of int | Op54 of int | Op55 of
  int | Op56 of int | Op57 of int | Op58 of int | Op59 of int | Op60 of int | Op61 of int | Op62 of
  int | Op63 of int | Op64 of int | Op65 of int
type expression = Leaf of operation | Both of expression * int * expression
let rec build d = if d = 0 then Leaf (Op7 d) else Both (build (d - 1), d, build (d - 1))
let rec mirror = function Leaf _ as leaf -> leaf | Both (l, n, r) -> Both (mirror r, n + 1, mirror l)
let rec digest = function Leaf _ -> 1 | Both (l, n, r) -> ((digest l * 31) + n + digest r) land 0xffffff
let rec repeat n e = if n = 0 then e else repeat (n - 1) (mirror e)
let () = print_int (digest (repeat 201 (build 10)))
