(* 4.13 runs a leading optional argument at each later call, so `inc g` runs twice and must leave `g` intact. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let pr l = List.iter (Printf.printf "%d ") l; print_newline ()
let h ?(o = []) ~a () = pr o; a
let f () =
  let g = mk 2 in
  let p = h ~o:(inc g) () in
  ignore (p ~a:1); ignore (p ~a:2)
let () = f (); pr (inc (mk 1))
