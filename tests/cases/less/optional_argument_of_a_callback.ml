(* allocation at most 0.5, without flambda: `~by` is wrapped in `Some` once for the list, and not for each of its items. *)
let rec scale ?(by = 2) floor sum x = if x < 0 then scale floor sum (-x) else sum + max floor (x * by)

let total by floor l = List.fold_left (scale ~by floor) 0 l

let () =
  let sum = ref 0 and l = List.init 20 succ in
  for n = 1 to 50_000 do
    sum := (!sum + total (n land 7) n l) land 0xffffff
  done;
  print_int !sum
