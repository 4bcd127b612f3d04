(* `Fun.protect` waits for a callback that goes on along a list. *)
let rec go a b c = function
  | [] -> ()
  | _ :: r -> Fun.protect ~finally:(fun () -> if a + b + c < 0 then print_int 0) (fun () -> go 1 1 1 r)
let () = go 1 2 3 (List.init 150_000 Fun.id); print_string "done"
