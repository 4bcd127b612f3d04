(* Must gain no warning 32: the variant's only caller is itself never called. *)
module M : sig val f : int list -> int list end = struct
  let rec f = function [] -> [] | x :: r -> (x + 1) :: f r
  and _test n = f (List.init n Fun.id)
end
let () = List.iter print_int (M.f [ 1; 2 ])
