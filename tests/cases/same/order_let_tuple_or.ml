(* A tuple under an or-pattern runs from left to right. *)
let say x = print_int x; Some x
let f (a, b) = let (Some x, _ | _, Some x) = (say a, say b) in x
let mk n = (n, n + 1)
let () = print_int (f (mk 1))
