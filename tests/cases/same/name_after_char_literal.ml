(* A name follows a character literal with no space, in opaque code. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let bump = function [] -> [] | x :: r -> x + 1 :: r
let f l' = let m = bump l' in Lazy.force (lazy ((fun _ l -> List.hd l) 'x'l')) + List.hd m
let () = print_int (f (range 1 2))
