(* allocation at most 0.05: an association list in a ref *)
let rec bump key = function
  | [] -> [(key, 1)]
  | (k, n) :: rest when k = key -> (k, n + 1) :: rest
  | entry :: rest -> entry :: bump key rest
let () =
  let counts = ref [] in
  for i = 1 to 20_000 do counts := bump (i * i mod 101) !counts done;
  List.iter (fun (k, n) -> Printf.printf "%d:%d " k n) !counts
