(* Must compile: the added [@@warning] must come after the attribute of the type. *)
module type S = sig val f : (int list -> int list) [@note] end
module M : S = struct let rec f = function [] -> [] | x :: r -> (x + 1) :: f r end
let () = List.iter print_int (M.f (List.init 3 Fun.id))
