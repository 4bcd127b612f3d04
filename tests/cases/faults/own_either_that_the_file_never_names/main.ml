(* The project has an Either that this file never names, which tempts a helper to write Either.t for Stdlib's type. *)
let make n : Util.e = Left n
let next (e : Util.e) : Util.e = match e with Left n -> Left (n + 1) | Right _ -> e
let () = match next (make (Sys.opaque_identity 4)) with Left n | Right n -> print_int n
