(* peak at most 1.5 *)
(* A variable that a closure captures is read at the match, so the original drops the cell there. *)
type job = Job of Bytes.t * int
let load n = Job (Bytes.make 500_000 'x', n)
let rec run n = if n = 0 then [] else match load n with Job (buf, id) -> let size = Bytes.length buf in let rest = run (n - 1) in Job (Bytes.empty, List.fold_left (fun a _ -> a + id) size rest) :: rest
let () = print_int (List.length (run 400))
