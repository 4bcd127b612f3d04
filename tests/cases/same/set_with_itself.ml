(* The set that is walked is also the one that is changed. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
module S = Set.Make (Int)
let make n = List.fold_left (fun s x -> S.add (x * 7 mod 23) s) S.empty (range 1 n)
let () =
  let s = make 9 in
  show (S.elements (S.fold (fun x t -> S.add (x + 1) t) s s));
  let s = make 9 in
  show (S.elements (S.union s s));
  let s = make 9 in
  let low, _, _ = S.split 10 s in
  show (S.elements (S.add 4 low));
  show (S.elements s)
