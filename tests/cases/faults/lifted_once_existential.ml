(* A polymorphic capture is used once, at an existential type. *)
type p = P : 'a list -> p
module F (Q : sig val len : 'a list -> int end) = struct
 let run n = let rec f acc = function [] -> acc | P l :: r -> f (acc + Q.len l) r in f 0 [P [n]; P ["a"]] end
include F (struct let len = List.length end)
let () = print_int (run (Sys.opaque_identity 3))
