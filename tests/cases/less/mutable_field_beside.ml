(* allocation at most 0.1: records with a mutable field are rebuilt, and that field is assigned after the match. *)
type job = { size : int; mutable state : int }

let restart job =
  match job with
  | { state = 0; size } -> job.state <- size; { size = job.state + 1; state = 0 }
  | { size; _ } -> { job with size = size land 0xffff }

let rec again n jobs = if n = 0 then jobs else again (n - 1) (List.map restart jobs)

let () =
  let jobs = again 100 (List.init 2_000 (fun size -> { size; state = size land 1 })) in
  print_int (List.fold_left (fun sum job -> (sum * 3 + job.size + job.state) land 0xffffff) 0 jobs)
