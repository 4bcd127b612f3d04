(* Each insertion copies the start of the sorted list and drops the original. Rewritten, it updates
   those cells in place, and allocates only the cell of the new element. *)

let rec insert (x : int) = function
  | [] -> [ x ]
  | y :: rest -> if x <= y then x :: y :: rest else y :: insert x rest

let rec sort = function
  | [] -> []
  | x :: rest -> insert x (sort rest)

let rec scrambled n = if n = 0 then [] else (n * 7919 mod 2003) :: scrambled (n - 1)

let rec print_first n = function
  | x :: rest when n > 0 ->
      Printf.printf "%d " x;
      print_first (n - 1) rest
  | _ -> print_endline "..."

let () = print_first 10 (sort (scrambled 2000))
