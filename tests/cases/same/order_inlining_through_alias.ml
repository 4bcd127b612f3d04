(* Interfering arguments go to a function under another name. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let put a b = function [] -> [] | _ :: r -> (a * 10 + b) :: r
let test l = let n = ref 0 in let g = put in g (incr n; 1) !n l
let () = show (test (range 1 3))
