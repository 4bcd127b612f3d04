(* from OCaml 5.4 *)
module S = Set.Make (Int)
let rec upto i n = if i > n then [] else i :: upto (i + 1) n
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let app f x = f x
let () = List.iter (fun s -> S.iter print_int (S.add 20 s)) (List.map S.of_list [upto 1 9; upto 2 3]); S.iter print_int (S.add 9 (app S.of_list (upto 1 7)));
  let l = upto 1 1 in let m = bump (List.sort_uniq compare l) in List.iter print_int (l @ m);
  let l = upto 1 1 in let m = List.sort_uniq compare l in List.iter print_int (bump l @ m);
  List.iter print_int (upto 1 5 |> List.map succ |> List.sort_uniq compare |> List.map succ |> bump);
  List.iter print_int (bump (List.singleton 3)); List.iter print_int (bump (List.singleton 3))
