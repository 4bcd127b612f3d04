(* Naming a parameter's cell tempts OCaml 4.13 to run an earlier default at the partial application. *)
let f ?(x = print_string "default "; 1) (a, b) c = (b + x, a + c)
let pair a = (a + 1, a)
let () = let g = f (pair 1) in print_string "applied "; print_int (fst (g 1))
