(* Must still compile: B.R.X is A, which this file never names. *)
module C : module type of B.R.X = struct let inc l = l end
let () = List.iter print_int (C.inc B.z)

