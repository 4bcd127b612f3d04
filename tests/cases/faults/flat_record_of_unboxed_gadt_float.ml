(* A record of unboxed floats is flat even if the constructor is written in GADT syntax. *)
type u = U : float -> u [@@unboxed]
type r = { a : u; b : u }
let mk n = { a = U n; b = U (n +. 1.) }
let swap { a; b } = { a = b; b = a }
let () = let { a = U x; b = U y } = swap (mk (Sys.opaque_identity 1.)) in Printf.printf "%g %g\n" x y
