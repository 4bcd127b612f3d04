(* An argument reads the field of a local ref that another writes. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let put a b = function [] -> [] | _ :: r -> (a * 10 + b) :: r
let test l = let n = ref 0 in put (incr n; 1) n.contents l
let () = show (test (range 1 3))
