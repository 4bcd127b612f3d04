(* The recursive call stands under a local function. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let next n = n
let rec f n = function [] -> [] | x :: r -> x + n :: (let next n = n + 1 in f (next n) r)
let () = show (f (next 0) (range 1 3))
