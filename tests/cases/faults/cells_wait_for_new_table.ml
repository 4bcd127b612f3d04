(* peak at most 1.5 *)
(* The old rows are dead while the new ones are built. *)
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
type state = { rows : int list list; round : int }
let rec scale k = function [] -> [] | x :: r -> (x * k) :: scale k r
let rec table base = function [] -> [] | k :: r -> scale k base :: table base r
let next base { rows; round } = let n = List.length rows + round in let fresh = table base base in { rows = fresh; round = n + round }
let () = let base = upto 1500 [] in
  let rec rep n s = if n = 0 then s else rep (n - 1) (next base s) in print_int (rep 4 { rows = []; round = 0 }).round
