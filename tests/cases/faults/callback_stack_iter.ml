(* `List.iter` waits for a callback that goes on along a list. *)
let rec go a b c d = function
  | [] -> ()
  | x :: r -> List.iter (fun y -> go (a + y) b c 0 r) x; ignore d
let () = go 1 2 3 4 (List.init 150_000 (fun _ -> [1])); print_string "done"
