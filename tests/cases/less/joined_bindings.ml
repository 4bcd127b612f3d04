(* allocation at most 0.6: each and+ is a call, and then the let+ is written out. *)
let ( let+ ) r f = match r with Ok x -> Ok (f x) | Error e -> Error e
let ( and+ ) a b = match (a, b) with Ok x, Ok y -> Ok (x, y) | Error e, _ | _, Error e -> Error e

type expr = Var of int | Add of expr * expr

let rec build d = if d = 0 then Var d else Add (build (d - 1), build (d - 1))

let rec rename by = function
  | Var i -> if i < 0 then Error i else Ok (Var (i + by))
  | Add (a, b) ->
      let+ a = rename by a and+ b = rename by b in
      if by < 0 then a else Add (a, b)

let rec eval = function Var i -> i | Add (a, b) -> eval a + eval b
let rec again n e = if n = 0 then eval e else match rename n e with Ok e -> again (n - 1) e | Error i -> i
let () = print_int (again 200 (build 10))
