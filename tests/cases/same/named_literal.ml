(* A top-level literal may be copied for reuse, but not where == sees it. *)
type queue = { front : int list; size : int }
let empty = { front = []; size = 0 }
let push x q = { front = x :: q.front; size = q.size + 1 }
let rec fill n q = if n = 0 then q else fill (n - 1) (push n q)
let () =
  for n = 0 to 2 do
    Printf.printf "%d %b %d\n" (fill n empty).size (fill n empty == empty) empty.size
  done;
  print_int (List.fold_left (fun q x -> push x q) empty [ 1; 2; 3 ]).size
