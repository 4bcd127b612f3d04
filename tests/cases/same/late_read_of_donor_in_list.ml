(* The name of an element's cell is read late from the list. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec pairs n = if n = 0 then [] else (n, n) :: pairs (n - 1)
let f q n = function
  | [] -> ((n, n), [])
  | (_, _) :: r -> let l = q :: r in let p = (n, n + 1) in (p, l)
let keep = (Array.length Sys.argv, 9)
let () = let (a, b), l = f keep 5 (pairs 2) in show [a; b; fst keep; snd keep; List.length l]
