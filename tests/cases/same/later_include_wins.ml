(* A name means the last definition, and so must its variants. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
module One = struct let add = function [] -> [] | x :: r -> x + 1 :: r end
module Two = struct let add = function [] -> [] | x :: r -> x + 2 :: r end
module Both = struct
  include One
  let first l = add l
  include Two
end
module Sealed : sig val add : int list -> int list end = struct
  include Two
  let add l = List.rev (add l)
end
let () = show (Both.add (range 1 2)); show (Both.first (range 1 2)); show (Sealed.add (range 1 2))
