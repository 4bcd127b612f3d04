(* peak at most 1.5 *)
(* A spare cell must not keep the old rows while the helper builds the new ones. *)
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let rec scale k = function [] -> [] | x :: r -> (x * k) :: scale k r
let rec expand base = function [] -> [] | k :: r -> scale k base :: expand base r
let mk base ks = (List.length ks, expand base ks)
let next base ks (_, old) = if List.length old > 0 then mk base ks else (0, [])
let () = let base = upto 3000 [] and ks = upto 1000 [] in
  let rec rep n s = if n = 0 then s else rep (n - 1) (next base ks s) in print_int (fst (rep 4 (mk base ks)))
