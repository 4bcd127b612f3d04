(* A function that must be inlined can hold no loop of ours. *)
let inc x = x + 1
let dbl x = x * 2
let[@inline] f l = List.map inc (List.map dbl l)
let () = List.iter print_int ((f [@inlined]) (List.init 3 succ))
