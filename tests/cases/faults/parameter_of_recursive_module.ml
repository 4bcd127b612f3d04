(* A function of a recursive module is filled in after the functor has run. *)
module type S = sig val f : int -> int val same : unit -> bool end
let keep = ref succ
module F (X : S) = struct
  let mk n = let g x = x + n > 0 && X.f == !keep in print_string ""; fun () -> g 1 && g 2
  let same = mk 1
  let f x = x
end
module rec A : S = F (A)
let () = keep := A.f; print_string (string_of_bool (A.same ()))
