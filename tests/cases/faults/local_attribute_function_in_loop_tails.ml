(* A [@local] function that is called only in tail position must not gain warning 55. *)
let rec upto n =
  let[@local] stop k = print_int k; [] in
  if n = 0 then stop 1 else if n > 99 then stop 2 else n :: upto (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (upto 3))
