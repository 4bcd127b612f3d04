(* peak at most 1.5 *)
(* A use that inlining removes keeps nothing alive in the original. *)
type job = Job of Bytes.t * int
let trace _ = ()
let load n = Job (Bytes.make 500_000 'x', n)
let rec run n = if n = 0 then [] else match load n with Job (buf, _) -> let size = Bytes.length buf in let rest = run (n - 1) in trace buf; Job (Bytes.empty, size + List.length rest) :: rest
let () = print_int (List.length (run 400))
