(* Char.code compiles to nothing, so its result is still a late read. *)
let rec chars n = if n = 0 then [] else Char.chr (96 + n) :: chars (n - 1)
let f = function
  | [] -> (0, [])
  | c :: r -> let n = Char.code c in let l = '?' :: r in (n, l)
let () = let n, l = f (chars 3) in print_int n; List.iter print_char l
