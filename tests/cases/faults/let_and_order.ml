(* peak at most 1.5 *)
(* The bindings of let-and run from left to right, so the buffer is dead during the call. *)
type job = Job of Bytes.t * int
let load n = Job (Bytes.make 500_000 'x', n)
let rec count n = if n = 0 then 0 else match summary n with Job (_, k) -> k
and summary n = match load n with Job (buf, _) -> Job (Bytes.empty, let size = Bytes.length buf and rest = count (n - 1) in size + rest)
let () = print_int (count 400)
