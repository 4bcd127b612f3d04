(* peak at most 1.5: A dead cell that waits to be reused must not keep its old fields alive. *)
type job = Done | Job of Bytes.t * job
let rec run n =
  if n = 0 then Done else
  let j = Sys.opaque_identity 0 |> fun z -> Job (Bytes.make (1_000_000 + z) 'x', Done) in
  finish n j
and finish n j = match j with
  | Done -> Done
  | Job (buf, _) ->
    let size = Bytes.length buf in
    let rest = run (n - 1) in
    if rest = Done then Job (Bytes.make (size land 7) 'a', Done) else Job (Bytes.empty, rest)
let rec len = function Done -> 0 | Job (_, r) -> 1 + len r
let () = print_int (len (run 400))
