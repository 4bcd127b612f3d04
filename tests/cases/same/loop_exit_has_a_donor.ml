(* The pair that ends the recursion takes an inner cell. The loop builds no pair, and needs no name for it. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b

let rec deal = function
  | 7 :: ([ x ] | _ :: x :: _) -> (range 1 x, [])
  | [] -> ([], [])
  | x :: rest -> let a, b = deal rest in if x land 1 = 0 then (x :: a, b) else (a, x :: b)

let () =
  let a, b = deal (range 1 (Sys.opaque_identity 9)) in
  List.iter (Printf.printf "%d ") (a @ b)
