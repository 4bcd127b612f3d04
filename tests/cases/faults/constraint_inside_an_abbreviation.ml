(* The constraint of c fixes the `_` in `_ d`, so A is of type a. *)
type a = Z of int * int | A of int * int
let show = function Z (x, y) -> Printf.printf "Z %d %d" x y | A (x, y) -> Printf.printf "A %d %d" x y
type b = A of int * int | Y of int * int
type 'x c = int constraint 'x = a
type 'x d = 'x c * 'x
let g (v : _ d) = snd v
let[@inline never] f p = match p with (x, y) -> print_int (Hashtbl.hash (g (1, A (y, x))))
let[@inline never] mkp n = (n, n + 1)
let () = f (mkp (Sys.opaque_identity 1))
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let pr l = List.iter (Printf.printf "%d ") l
let () = pr (inc (mk 3))
