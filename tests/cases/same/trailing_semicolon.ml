(* A binding that ends in a semicolon would swallow a let after it. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec f = function [] -> [] | x :: r -> x + 1 :: f r; ;;
let () = show (f (range 1 3))
