(* The library is wrapped, so OCaml's Stdlib is still open in each of its files, and only the name is taken. *)
module List = struct
  include ListLabels

  let sum l = fold_left l ~init:0 ~f:( + )
end

module Array = struct include ArrayLabels end
module Table = Map.Make (Int)

let ( = ) (a : int) b = a = b
