let rec range n = if n = 0 then [] else n :: range (n - 1)
let rec append l m = match l with [] -> m | x :: r -> x :: append r m
let (annotated : int list -> _) = append
let (enclosed) = append
let (( ++ )) = append
let plain = append
let show l = List.iter print_int l; print_newline ()
let () = show (annotated (range 2) []); show (enclosed (range 3) []); show (range 4 ++ []); show (plain (range 5) [])
