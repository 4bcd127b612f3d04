(* peak at most 1.5 *)
(* Both fields are read before the call, so the record must not keep its buffer across it. *)
type job = { buf : Bytes.t; id : int; size : int }
let load n = { buf = Bytes.make 500_000 'x'; id = n; size = 0 }
let rec run n = if n = 0 then [] else let j = load n in let id = j.id and size = Bytes.length j.buf in let rest = run (n - 1) in { buf = Bytes.empty; id; size = size + List.length rest } :: rest
let () = print_int (List.length (run 400))
