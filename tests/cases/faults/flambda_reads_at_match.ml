(* peak at most 1.5 *)
(* With flambda -O3, the original reads id at the match and drops the buffer. *)
let load n = (Bytes.make 500_000 'x', n)
let rec run n = if n = 0 then [] else let (buf, id) = load n in let size = Bytes.length buf in let rest = run (n - 1) in (Bytes.empty, id + size + List.length rest) :: rest
let () = print_int (List.length (run 400))
