(* A constructor is the only use of a local open. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
module M = struct type t = A of int * int | B end
let f (a, b) = M.(A (b, a))
let g p = match p with M.A (a, b) -> let open M in A (b, a) | M.B -> M.B
let () = match g (f (Array.length Sys.argv, 2)) with M.A (a, b) -> show [a; b] | M.B -> ignore M.B
