(* Beside [x :: f r], each function has a recursive call that must come back. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec append = function [] -> [] | x :: r -> if x = 2 then append r @ [9] else x :: append r
let rec nested = function [] -> [] | x :: r -> if x = 2 then nested (nested r) else x + 1 :: nested r
let rec guarded = function
  | [] -> []
  | 2 :: r -> (try guarded r with Exit -> [0])
  | 4 :: _ -> raise Exit
  | x :: r -> x :: guarded r
let () = show (append (range 1 5)); show (nested (range 1 5)); show (guarded (range 1 5))
