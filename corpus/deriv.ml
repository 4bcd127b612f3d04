(* The nth derivative of x to the power x, simplified as it is built. The product rule uses each
   operand twice, so most of a result is shared. *)

type expression =
  | Const of int
  | X
  | Sum of expression * expression
  | Product of expression * expression
  | Power of expression * expression
  | Log of expression

let rec sum a b =
  match a, b with
  | Const m, Const n -> Const (m + n)
  | Const 0, e | e, Const 0 -> e
  | e, Const n -> sum (Const n) e
  | Const m, Sum (Const n, e) -> sum (Const (m + n)) e
  | Sum (a, b), c -> sum a (sum b c)
  | _ -> Sum (a, b)

let rec product a b =
  match a, b with
  | Const m, Const n -> Const (m * n)
  | Const 0, _ | _, Const 0 -> Const 0
  | Const 1, e | e, Const 1 -> e
  | e, Const n -> product (Const n) e
  | Const m, Product (Const n, e) -> product (Const (m * n)) e
  | Product (a, b), c -> product a (product b c)
  | _ -> Product (a, b)

let power base exponent =
  match exponent with Const 0 -> Const 1 | Const 1 -> base | _ -> Power (base, exponent)

let log = function Const 1 -> Const 0 | e -> Log e
let inverse e = power e (Const (-1))

let rec derive = function
  | Const _ -> Const 0
  | X -> Const 1
  | Sum (a, b) -> sum (derive a) (derive b)
  | Product (a, b) -> sum (product a (derive b)) (product b (derive a))
  | Power (a, b) as e -> product e (sum (product (product b (derive a)) (inverse a)) (product (log a) (derive b)))
  | Log a -> product (derive a) (inverse a)

let rec leaves = function
  | Const _ | X -> 1
  | Sum (a, b) | Product (a, b) | Power (a, b) -> leaves a + leaves b
  | Log a -> leaves a

let rec derive_times n e = if n = 0 then e else derive_times (n - 1) (derive e)

let () =
  let order = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    Printf.printf "%d\n" (leaves (derive_times order (power X X)))
  done
