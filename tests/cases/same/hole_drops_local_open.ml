(* The recursive call stands under a local open. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
module M = struct let k = 10 end
let k = 1
let rec f n = function [] -> [] | x :: r -> x + n :: M.(f k r)
let () = show (f k (range 1 3))
