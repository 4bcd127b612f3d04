(* allocation at most 0.15: an environment passed through statements *)
module Env = Map.Make (String)
type expr = Int of int | Var of string | Plus of expr * expr
type stmt = Assign of string * expr | Repeat of int * stmt list
let rec eval env = function
  | Int n -> n
  | Var v -> Env.find v env
  | Plus (a, b) -> (eval env a + eval env b) land 0xffff
let rec exec env = function
  | Assign (v, e) -> Env.add v (eval env e) env
  | Repeat (0, _) -> env
  | Repeat (n, body) -> exec (List.fold_left exec env body) (Repeat (n - 1, body))
let program =
  [ Assign ("a", Int 0); Assign ("b", Int 1);
    Repeat (50_000, [Assign ("t", Plus (Var "a", Var "b")); Assign ("a", Var "b"); Assign ("b", Var "t")]) ]
let () = print_int (Env.find "a" (List.fold_left exec Env.empty program))
