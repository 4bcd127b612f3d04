(* An operator binds the name of its parameter again. *)
let ( >>= ) x f = match x with None -> None | Some x -> f x
let show = function None -> print_endline "none" | Some n -> print_int n
let run k m = m >>= fun v -> Some (v + k)
let () = show (run 1 (Some 2))
