(* before OCaml 5.0 *)
(* The same, where the tail call is written with a pipe. *)
let depth = 800_000
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let rec keep = function [] -> [] | x :: r -> if x land 1 = 0 then (x - 1) :: keep r else r |> keep
let () = print_int (List.length (keep (upto depth [])))
