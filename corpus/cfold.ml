(* Constant folding of an expression of the given depth, after its sums and products are turned to
   lean right. *)

type expression = Var of int | Const of int | Add of expression * expression | Mul of expression * expression

let rec generate depth seed =
  if depth = 0 then if seed mod 3 = 0 then Var (seed mod 7) else Const (seed mod 11)
  else
    let left = generate (depth - 1) (seed + 1) and right = generate (depth - 1) ((seed * 5) mod 1009) in
    if depth mod 6 = 1 then Mul (left, right) else Add (left, right)

let rec append_add a b = match a with Add (x, y) -> Add (x, append_add y b) | _ -> Add (a, b)
let rec append_mul a b = match a with Mul (x, y) -> Mul (x, append_mul y b) | _ -> Mul (a, b)

let rec reassociate = function
  | Add (a, b) -> append_add (reassociate a) (reassociate b)
  | Mul (a, b) -> append_mul (reassociate a) (reassociate b)
  | leaf -> leaf

let rec fold = function
  | Add (a, b) -> (
      match fold a, fold b with
      | Const m, Const n -> Const (m + n)
      | Const m, (Add (Const n, e) | Add (e, Const n)) -> Add (Const (m + n), e)
      | a, b -> Add (a, b))
  | Mul (a, b) -> (
      match fold a, fold b with
      | Const m, Const n -> Const (m * n)
      | Const m, (Mul (Const n, e) | Mul (e, Const n)) -> Mul (Const (m * n), e)
      | a, b -> Mul (a, b))
  | leaf -> leaf

let rec evaluate = function
  | Var index -> index + 1
  | Const n -> n
  | Add (a, b) -> evaluate a + evaluate b
  | Mul (a, b) -> evaluate a * evaluate b

let () =
  let depth = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for seed = 1 to repeat do
    let expression = generate depth seed in
    let before = evaluate expression in
    Printf.printf "%d %d\n" before (evaluate (fold (reassociate expression)))
  done
