(* from OCaml 5.3 *)
let rec upto i n = if i > n then [] else i :: upto (i + 1) n
let rec incr_all = function [] -> [] | x :: r -> (x + 1) :: incr_all r
let show f = for n = -2 to 7 do (try List.iter print_int (f n) with Invalid_argument s -> print_string s); print_newline () done
let () = show (fun n -> incr_all (List.drop n (upto 1 5))); show (fun n -> incr_all (List.take n (upto 1 5))); show (fun n -> incr_all (List.take n (List.map succ (upto 1 5))))
