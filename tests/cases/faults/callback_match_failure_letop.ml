(* The pattern of a `let*` fails. *)
let ( let* ) = Option.bind
let run k m =
  let* Some x = m in
  Some (x + k)
let () = try ignore (run 1 (Some None)) with Match_failure (_, l, _) -> print_int l
