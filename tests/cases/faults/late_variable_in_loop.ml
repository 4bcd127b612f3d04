(* peak at most 1.5 *)
(* A variable that a loop uses is read at the match, so the original drops the cell there. *)
type job = Job of Bytes.t * int
let load n = Job (Bytes.make 500_000 'x', n)
let rec run n = if n = 0 then [] else match load n with Job (buf, id) -> let size = Bytes.length buf in let rest = run (n - 1) in let total = ref size in for i = 1 to 3 do total := !total + id * i done; Job (Bytes.empty, !total) :: rest
let () = print_int (List.length (run 400))
