(* A space or a comment after the backquote makes no other tag. *)
let make n = `L n
let bump = function ` L n -> `(* still *)L (n + 1)
let retag = function `L n -> ` M (n + 1)

let () =
  let old = make (Array.length Sys.argv) in
  let (`L a), (`L b) = (bump old, old) in
  match retag (bump (make a)) with `M c -> Printf.printf "%d %d %d" a b c | _ -> print_string "lost"
