(* The rest of a `let*` has the name of its function. *)
let ( let* ) = Option.bind
let run k m = let* x = m in Some (__FUNCTION__ ^ x ^ k)
let () = print_endline (Option.get (run "a" (Some "b")))
