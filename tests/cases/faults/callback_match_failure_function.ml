(* A `function` that fails is on the line after its parenthesis. *)
let run k l = List.iter (
  function
  Some x -> print_int (x + k)) l
let () = try run 1 [Some 1; None] with Match_failure (_, l, _) -> print_int l
