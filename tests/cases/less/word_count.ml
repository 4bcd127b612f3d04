(* allocation at most 0.30: Map.update, then a sorted list of bindings *)
module Counts = Map.Make (String)
let count words =
  List.fold_left
    (fun counts w -> Counts.update w (function None -> Some 1 | Some n -> Some (n + 1)) counts)
    Counts.empty words
let () =
  let text = String.concat " " (List.init 30_000 (fun i -> string_of_int (i * i mod 1009))) in
  count (String.split_on_char ' ' text)
  |> Counts.bindings
  |> List.sort (fun (_, a) (_, b) -> compare b a)
  |> List.filteri (fun i _ -> i < 3)
  |> List.iter (fun (w, n) -> Printf.printf "%s %d\n" w n)
