(* A parameter that the implementation drops still makes a value polymorphic. *)
module U : sig type 'a t val zero : 'a t val m : [`M] t -> int val s : [`S] t -> int end =
  struct type 'a t = int let zero = 0 let m n = n let s n = n end
let go n =
  let p = (U.zero, n) in
  let a = U.m (fst p) in
  match p with (z, k) -> (U.s z + a, k + 1)
let () = print_int (snd (Sys.opaque_identity (go 3)))
