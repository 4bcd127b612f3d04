(* The result type makes the string a format, so the cell that gives z its type must stay. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let pr l = List.iter (Printf.printf "%d ") l
let none n = print_string n; []
let f l z : (int -> string, unit, string) format list = match l with [] -> [] | _ :: _ -> z :: none (if z = "%d" then "a" else "b")
let () = print_int (List.length (f (mk 3) "%d"))
