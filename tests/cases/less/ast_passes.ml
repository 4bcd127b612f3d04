(* allocation at most 0.05: two passes over an expression tree *)
type expr = Num of int | Var of string | Add of expr * expr | Mul of expr * expr | Neg of expr
let rec build d =
  if d = 0 then Var "x"
  else if d mod 3 = 0 then Mul (build (d - 1), Neg (build (d - 1)))
  else Add (build (d - 1), Add (Num d, build (d - 1)))
let rec rename f = function
  | Num n -> Num n
  | Var v -> Var (f v)
  | Add (a, b) -> Add (rename f a, rename f b)
  | Mul (a, b) -> Mul (rename f a, rename f b)
  | Neg a -> Neg (rename f a)
let rec simplify = function
  | Add (a, b) ->
    (match simplify a, simplify b with
     | Num 0, e | e, Num 0 -> e
     | Num m, Num n -> Num (m + n)
     | a, b -> Add (b, a))
  | Mul (a, b) -> Mul (simplify a, simplify b)
  | Neg (Neg e) -> simplify e
  | Neg e -> Neg (simplify e)
  | e -> e
let rec eval = function
  | Num n -> n
  | Var v -> String.length v
  | Add (a, b) -> eval a + eval b
  | Mul (a, b) -> eval a * eval b mod 1009
  | Neg a -> - eval a
let rec passes n e = if n = 0 then e else passes (n - 1) (e |> rename (fun _ -> "y") |> simplify)
let () = print_int (eval (passes 20 (build 12)))
