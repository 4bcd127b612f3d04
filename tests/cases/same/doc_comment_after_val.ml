(* A comment below a val must not come to document two. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
module M : sig
  val f : int list -> int list
  (** Adds one. *)
end = struct
  let rec f = function [] -> [] | x :: r -> x + 1 :: f r
end
let () = show (M.f (range 1 3))
