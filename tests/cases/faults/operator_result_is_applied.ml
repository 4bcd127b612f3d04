(* The result of an operator gets one more argument, which runs first. *)
let app x f = f x
let t s x = print_string s; x
let g n = (app n (fun k -> t "f" (( + ) (k + n)))) (t "a" 1)
let () = print_int (g 1)
