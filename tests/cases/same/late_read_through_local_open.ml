(* `let open M in x` is `x` itself, so an inlined callee may read it after it has reused the cell. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let[@inline always] replace l old = match l with [] -> ([], old) | _ :: r -> let m = 0 :: r in (m, old + 1)

let first n =
  match range n 9 with
  | [] -> ([], 0)
  | x :: _ as l -> replace l (let open List in x)

let () =
  let l, x = first (Sys.opaque_identity 5) in
  List.iter print_int (x :: l)
