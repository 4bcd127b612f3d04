(* Each callback is applied in part, as those of less/ are, and either that or one of its arguments does something. *)
let tick n = print_int n; n
let noisy ?(by = tick 2) floor x = print_int (by + floor + x)
let staged ~by floor = print_int by; fun x -> print_int (floor + x)
let matched ~by:(lazy by) floor x = print_int (by + floor + x)
let plain ~by floor x = print_int (by + floor + x)
let gapped ~by ~also x = print_int (by + also + x)

let run n l =
  let count = ref n in
  List.iter (noisy n) l;
  List.iter (staged ~by:n n) l;
  List.iter (matched ~by:(lazy (tick 5)) n) l;
  List.iter (plain ~by:(tick 1) (tick 2)) (ignore (tick 3); l);
  List.iter (plain ~by:!count n) (incr count; l);
  (try List.iter (plain ~by:(7 / n) n) (ignore (tick 4); l) with Division_by_zero -> print_char '!');
  List.iter (gapped ~also:n ~by:(n + 1)) l;
  List.iter (plain ~by:(-1) n) l;
  print_newline ()

let () = run 0 []; run 0 [ 1; 2 ]; run 3 [ 4; 5 ]
