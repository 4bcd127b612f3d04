(* One case of an operator is unreachable at a type that holds an empty one. *)
type never = |
type wrap = W of never
let ( >>= ) m f = match m with Ok x -> f x | Error e -> Error e
let g n (m : (int, wrap) result) = m >>= fun v -> Ok (v + n)
let () = match g 1 (Ok 2) with Ok v -> print_int v | Error (W _) -> .
