(* allocation at most 0.10: labels and an abstract type, through an interface *)
let () =
  let rec run n bank =
    if n = 0 then bank else run (n - 1) (Bank.deposit ~id:(n mod 50) ~amount:n bank)
  in
  print_int (Bank.total (run 20_000 (Bank.create 50)))
