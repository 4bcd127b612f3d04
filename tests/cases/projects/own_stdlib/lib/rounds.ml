open! Stdlib

let step k l = List.rev (List.map l ~f:(fun x -> ((x * 3) + k) land 0xfff))
let rec again n l = if n = 0 then l else again (n - 1) (step n l)

let run size =
  let counts = Array.init 4 ~f:succ and l = again 100 (List.init ~len:size ~f:Fun.id) in
  List.iter l ~f:(fun x -> counts.(x land 3) <- counts.(x land 3) + 1);
  let table = List.fold_left l ~init:Table.empty ~f:(fun table x -> Table.add x (x + 1) table) in
  List.sum l + Table.cardinal table + counts.(2)
