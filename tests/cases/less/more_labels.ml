(* allocation at most 0.5, with --goal memory: maps and sets with labels. Each labelled function gets a tree that is given up. *)
open MoreLabels
module M = Map.Make (Int)
module S = Stdlib.MoreLabels.Set.Make (Int)

let trace = ref 0
let note x = trace := ((!trace * 31) + x) land 0xffffff
let test x = note x; x land 3 > 0
let found = function Some x -> note x | None -> note 0
let truth b = note (Bool.to_int b)
let rec table n m = if n = 0 then m else table (n - 1) (M.add m ~data:n ~key:(n * 7919 mod 1009))
let rec items n s = if n = 0 then s else items (n - 1) (S.add (n * 7919 mod 1009) s)

let maps () =
  let m = table 900 M.empty |> M.update ~key:3 ~f:(fun _ -> Some 1) |> M.map ~f:succ |> M.mapi ~f:( + ) in
  let m = M.filter m ~f:(fun key _ -> test key) |> M.filter_map ~f:(fun _ data -> if test data then Some data else None) in
  let m = M.union ~f:(fun _ a b -> Some (a - b)) m (table 40 M.empty) in
  let m = M.merge ~f:(fun _ a _ -> a) m (table 9 M.empty) in
  let m = M.fold m ~init:M.empty ~f:(fun ~key ~data m -> M.add ~key:data ~data:key m) in
  let m, _ = M.partition m ~f:(fun key _ -> test (key / 4)) in
  M.iter m ~f:(fun ~key ~data -> note (key - data));
  note (fst (M.find_first m ~f:(( < ) 9)) + fst (M.find_last m ~f:(( > ) 900)));
  found (Option.map fst (M.find_first_opt m ~f:(( < ) 9)));
  found (Option.map fst (M.find_last_opt m ~f:(( > ) 900)));
  truth (M.for_all m ~f:(fun key _ -> test key) || M.exists m ~f:(fun _ data -> test data));
  truth (M.equal m m ~cmp:( = ));
  note (M.compare ~cmp:( - ) m (table 3 M.empty))

let sets () =
  let s = items 900 S.empty |> S.filter ~f:test |> S.map ~f:succ |> S.filter_map ~f:(fun x -> if test x then Some x else None) in
  let s, _ = S.partition ~f:(fun x -> test (x / 4)) (S.fold s ~init:S.empty ~f:S.add) in
  S.iter s ~f:note;
  note (S.find_first s ~f:(( < ) 9) + S.find_last s ~f:(( > ) 900));
  found (S.find_first_opt s ~f:(( < ) 9));
  found (S.find_last_opt s ~f:(( > ) 900));
  truth (S.for_all s ~f:test || S.exists s ~f:test)

let in_a_place () =
  let seen = ref M.empty in
  let put key = seen := M.add ~key ~data:() !seen in
  for key = 1 to 900 do put key; put (-key) done;
  note (M.cardinal !seen)

let () =
  for _ = 1 to 10 do maps (); sets (); in_a_place () done;
  print_int !trace
