(* A callback has a `[@tailcall]`, and its operator waits for it. *)
let ( >|= ) m f = match m with None -> None | Some x -> Some (f x)
let show = function None -> print_endline "none" | Some n -> print_int n
let g x = print_int x; x
let run k m = m >|= fun x -> (g [@tailcall]) (x + k)
let () = show (run 1 (Some 2))
