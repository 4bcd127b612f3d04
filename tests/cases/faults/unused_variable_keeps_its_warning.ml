(* Must gain no warning 27: the cell of an unused variable gets no name. *)
[@@@warning "-26"]
let rec pairs n = if n = 0 then [] else let spare = (n, n) in let next = n - 1 in (n, next) :: pairs next
let rec swap = function [] -> [] | (a, b) :: r -> (b, a) :: swap r
let () = List.iter (fun (a, b) -> print_int (a - b)) (swap (pairs 3))
