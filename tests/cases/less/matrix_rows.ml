(* allocation at most 0.05: a partial application of List.map on each row *)
let step m = List.map (List.map (fun x -> (x * 3 + 1) mod 101)) m
let rec go n m = if n = 0 then m else go (n - 1) (step m)
let () = print_int (List.hd (List.hd (go 100 (List.init 50 (fun i -> List.init 50 (fun j -> i + j))))))
