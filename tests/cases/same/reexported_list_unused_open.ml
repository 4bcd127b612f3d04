(* A Stdlib function is the only use of an open. *)
module Import = struct module List = List end
open Import
let () = print_int (Stdlib.List.length (List.rev (Stdlib.List.init 3 succ)))
