(* An `assert` that leaves a recursion is placed at the `begin` on the line before it. *)
let rec bump = function
  | [] -> begin
      assert false end
  | x :: r -> (x + 1) :: bump r

let () =
  try ignore (bump (List.init 3 succ))
  with Assert_failure (_, line, _) -> Printf.printf "line %d\n" line
