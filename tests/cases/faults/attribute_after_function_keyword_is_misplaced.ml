(* The loop that takes a hole before `function[@inline never]` must gain no warning 53; seen on OCaml 5.4. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function[@inline never] [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3))
