(* allocation at most 0.15: a set of the nodes seen so far *)
module Seen = Set.Make (Int)
let neighbours n = [n * 2 mod 20_011; (n + 7) mod 20_011]
let rec search seen = function
  | [] -> seen
  | n :: rest when Seen.mem n seen -> search seen rest
  | n :: rest -> search (Seen.add n seen) (neighbours n @ rest)
let () = print_int (Seen.cardinal (search Seen.empty [1]))
