(* An operator returns the same literal to every caller. Bytecode may give a copy its own. *)
open Ops
let g n m = m >>= fun v -> Ok (v + n)
let h m k = m >>= k
let () = print_string (string_of_bool (Sys.backend_type <> Native || g 1 (Sys.opaque_identity None) == h (Sys.opaque_identity None) Result.ok))
