(* allocation at most 0.5, from OCaml 5.1: the iterators that are written out in place and that older versions lack. *)
let trace = ref 0
let note x = trace := ((!trace * 31) + x) land 0xffffff
let found = function Some x -> note x | None -> note (-1)

let lists k l =
  found (List.find_index (fun x -> note x; x > k) l);
  found (List.find_mapi (fun i x -> note (i * x); if x > k + 4 then Some 1 else None) l)

let () =
  for turn = 0 to 50_000 do
    lists (turn mod 10) [];
    lists (turn mod 10) [ 3; 1; 8; 5; 2 ]
  done;
  print_int !trace
