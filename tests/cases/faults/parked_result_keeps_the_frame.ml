(* before OCaml 5.0: a depth that the original survives in 8 MiB of stack *)
let rec upto n acc = if n = 0 then acc else upto (n - 1) (n :: acc)
let calls = ref 0
let[@inline never] count x = incr calls; x + !calls
let rec counted l = match l with [] -> [] | x :: r -> count x :: counted r
let () = print_int (List.hd (counted (upto 250_000 [])))
