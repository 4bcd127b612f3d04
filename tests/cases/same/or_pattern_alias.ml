(* Either side of the pair may be the list that is updated. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let longer p = match p with [], l | l, _ -> let m = bump l in m @ snd p
let split n = (range 1 n, range 5 6)
let () = show (longer (split 0)); show (longer (split 2)); show (bump (range 1 2))
