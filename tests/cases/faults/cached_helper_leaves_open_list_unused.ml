(* An [open List] that is used only for its [::] must not gain warning 33 when an earlier helper serves the cell. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
module B = struct open List let push x l = x :: l end
let () = List.iter print_int (inc (B.push 1 (mk 3)))
