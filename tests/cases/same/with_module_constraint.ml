(* A constraint takes the whole signature of a module whose function has variants. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
module A = struct let f = function [] -> [] | x :: r -> x + 1 :: r end
module type S = sig module M : sig val f : int list -> int list end end
module B : S with module M = A = struct module M = struct let f l = l end end
let () = show (A.f (range 1 2)); ignore B.M.f
