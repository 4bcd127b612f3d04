(* A local record with one mutable field is a register too. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
type c = { mutable v : int }
let put a b = function [] -> [] | _ :: r -> (a * 10 + b) :: r
let test l = let n = { v = 0 } in put (n.v <- 1; 1) n.v l
let () = show (test (range 1 3))
