(* The forms that recurse under a constructor run in constant stack, as Stdlib's do: on a list that
   they own, and on one that is kept while their result is reused. *)
let rec down n acc = if n = 0 then acc else down (n - 1) (n :: acc)
let size = 1_000_000
let count l = Printf.printf "%d\n" (List.length (List.rev l))
let count_both (a, b) = count a; count b
let () = Gc.set { (Gc.get ()) with stack_limit = 100_000 }
let () =
  let kept = down size [] in
  count (List.filter (fun x -> x > 1) (down size []));
  count (List.filter (fun x -> x > 1) kept);
  count (List.find_all (fun x -> x > 1) kept);
  count (List.filteri (fun i _ -> i > 1) (down size []));
  count (List.filter_map (fun x -> if x > 1 then Some (x, x) else None) (down size []));
  count (List.filter_map (fun x -> if x > 1 then Some x else None) kept);
  count_both (List.partition (fun x -> x land 4 = 0) (down size []));
  count_both (List.partition (fun x -> x land 4 = 0) kept);
  count (List.init size succ);
  count (List.concat_map (fun x -> [ x ]) (down size []));
  count (List.concat_map (fun x -> if x = 1 then kept else []) kept);
  ignore (List.length kept)

(* Stdlib's own need stack on older versions. *)
let () =
  let size = if Sys.ocaml_version >= "5.1" then size else 1000 in
  let kept = down size [] in
  count (List.map string_of_int (down size []));
  count (List.map succ kept);
  count (down size [] |> List.map succ |> List.map (fun x -> x + 1));
  count (List.map succ kept |> List.filter (fun x -> x > 2));
  count (List.map (fun x -> (x, x)) (List.filter (fun x -> x > 1) kept));
  count (List.mapi ( + ) (down size []));
  count (List.mapi ( + ) kept);
  count (down size [] @ down 2 []);
  count (kept @ down 2 []);
  count (List.append (down size []) [ 1 ]);
  count (List.append kept (down 2 []));
  count (List.concat [ kept; down size [] ]);
  count (List.flatten [ down size []; down size [] ]);
  count_both (List.split (List.init 1000 (fun i -> (i, i))));
  ignore (List.length kept)
