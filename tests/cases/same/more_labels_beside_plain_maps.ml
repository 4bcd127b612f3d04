(* A labelled map has the type of the plain one, so each module may be given the other's trees, and may keep them. *)
module Plain = Map.Make (Int)
module Labelled = MoreLabels.Map.Make (Int)

let show m = Plain.iter (Printf.printf "%d:%d ") m; print_newline ()
let rec fill n m = if n = 0 then m else fill (n - 1) (Labelled.add ~key:n ~data:n m)
let rec fill_plainly n m = if n = 0 then m else fill_plainly (n - 1) (Plain.add n (-n) m)
let show_own m = Labelled.iter m ~f:(fun ~key ~data -> Printf.printf "%d:%d " key data)

let () = show_own (fill 5 Labelled.empty)

let () =
  let first = fill 5 Labelled.empty in
  let second = fill_plainly 3 first in
  show first; show second

let () =
  let first = fill_plainly 5 Plain.empty in
  let later = Labelled.add ~data:9 first in
  show (later ~key:2); show (later ~key:3); show (fill 2 first); show first
