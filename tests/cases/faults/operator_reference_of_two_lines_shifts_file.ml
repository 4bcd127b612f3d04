(* __LINE__ must stay after a Stdlib operator, named through an alias, that spans lines. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
module L = struct let (@) = (@) end
let () = List.iter print_int (L.(
@) (mk 2) (mk 3)); print_int __LINE__
