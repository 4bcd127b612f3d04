(* One case of an operator is unreachable at the type of its operand. *)
type e = |
let ( >>= ) m f = match m with Ok x -> f x | Error e -> Error e
let run k (m : (int, e) result) = m >>= fun x -> Ok (x + k)
let () = match run 1 (Ok 1) with Ok n -> print_int n | Error _ -> .
