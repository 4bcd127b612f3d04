(* A variable that only record puns bind and use must not be hidden by the name of a cell. *)
type r = { reuse_cell1 : int list }
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let out = ref { reuse_cell1 = [] }
let bump { reuse_cell1 } = function [] -> [] | x :: r -> out := { reuse_cell1 }; (x + 1) :: r
let () = List.iter print_int (bump { reuse_cell1 = [] } (mk 3)); List.iter print_int !out.reuse_cell1
