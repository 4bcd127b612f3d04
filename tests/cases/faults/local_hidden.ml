let rec upto i n = if i > n then [] else i :: upto (i + 1) n
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let () = let l = upto 1 4 in let singleton _ = [l] in let m = bump l in List.(iter (iter print_int) (singleton m))
module Pair = struct let rec fst = function [] -> [] | x :: r -> (x + 1) :: fst r end
type 'a t = [] | (::) of 'a * 'a t
open ListLabels
let () = iter ~f:print_int (bump [1;2;3])
