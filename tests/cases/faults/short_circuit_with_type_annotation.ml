(* `||` stays lazy under a type annotation, so `r` still holds `g`. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let pr l = List.iter (Printf.printf "%d ") l; print_newline ()
let f ok =
  let g = mk 2 in
  let r = ref g in
  ignore ((( || ) : bool -> bool -> bool) ok (r := mk 3; true));
  pr (inc !r); pr g
let () = f true; pr (inc (mk 1))
