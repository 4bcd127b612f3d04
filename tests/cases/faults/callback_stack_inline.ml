(* An operator waits for a callback that goes on along a list. *)
type u = U of u | E
let under m f = match m with None -> E | Some x -> U (f x)
let rec go a b c = function
  | [] -> E
  | x :: r -> let n = List.length x in under (Some (n + a)) (fun y -> go y b c r)
let () = ignore (Sys.opaque_identity (go 1 2 3 (List.init 300_000 (fun _ -> [1])))); print_string "done"
