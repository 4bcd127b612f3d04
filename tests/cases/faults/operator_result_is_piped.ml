(* The result of an operator gets one more argument by a pipe. *)
let app x f = f x
let t s x = print_string s; x
let g n = t "a" 1 |> (app n (fun k -> t "f" (( + ) (k + n))) : int -> int)
let () = print_int (g 1)
