module S = Set.Make (struct type t = int * int let compare (a, _) (b, _) = compare a b end)
let rec pairs i = if i > 12 then [] else (i / 3, i) :: pairs (i + 1)
let rec bump = function [] -> [] | x :: r -> (x : int * int) :: bump r
let () = let l = pairs 0 in let s = S.add (50, 0) (S.add (40, 1) (S.of_list l)) in S.iter (fun (k, v) -> Printf.printf "%d:%d " k v) s; print_int (List.length (bump l))
module T : Set.S with type elt = int * int = S
let () = T.iter (fun (k, v) -> Printf.printf "%d:%d " k v) (T.remove (1,1) (T.of_list (pairs 0)))
let () = let f = List.sort_uniq (fun (a, _) (b, _) -> compare a b) in List.iter (fun (_, v) -> print_int v) (bump (f (pairs 0))); List.iter (List.iter (fun (_, v) -> print_int v)) (List.map f [pairs 0; pairs 3])
