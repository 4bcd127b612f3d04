(* peak at most 1.5 *)
(* A use that the compiler removes keeps nothing alive in the original. *)
let debug = false
type job = Job of Bytes.t * int
let load n = Job (Bytes.make 500_000 'x', n)
let rec run n = if n = 0 then [] else match load n with Job (buf, _) -> let size = Bytes.length buf in let rest = run (n - 1) in if debug then print_int (Bytes.length buf); Job (Bytes.empty, size + List.length rest) :: rest
let () = print_int (List.length (run 400))
