(* A local module must match the type of one whose function has variants. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
module A = struct let f = function [] -> [] | x :: r -> x + 1 :: r end
let () = let module C : module type of A = struct let f l = l end in show (A.f (range 1 2)); show (C.f (range 1 2))
