(* The order of these arguments depends on whether the callee is inlined. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let put a b = function [] -> [] | _ :: r -> (a * 10 + b) :: r
let test l = let n = ref 0 in put (incr n; 1) !n l
let test2 l = let n = ref 0 in put !n (incr n; 1) l
let () = show (test (range 1 3)); show (test2 (range 1 3))
