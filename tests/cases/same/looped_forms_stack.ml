(* The forms that recurse under a constructor run in constant stack, as Stdlib's do. *)
let rec down n acc = if n = 0 then acc else down (n - 1) (n :: acc)
let size = 3_000_000
let count l = Printf.printf "%d\n" (List.length l)
let () =
  count (List.filter (fun x -> x > 1) (down size []));
  count (List.filter_map (fun x -> if x > 1 then Some (x, x) else None) (down size []));
  let size = if Sys.ocaml_version >= "5.1" then size else 1000 in
  count (List.map string_of_int (down size []));
  count (List.mapi ( + ) (down size []));
  count (down size [] @ down 2 []);
  count (List.append (down size []) [ 1 ])
