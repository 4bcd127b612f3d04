(* Only Hashtbl names `hash`. *)
module S = Set.Make (Int)
let seen = ref S.empty
module Key = struct type t = int let hash n = seen := S.add (n + 2) !seen; n let equal = ( = ) end
let packed = (module struct include Key end : Hashtbl.HashedType with type t = int)
module H = Hashtbl.Make ((val packed))
let table : unit H.t = H.create 1
let () =
  List.iter (fun n -> seen := S.add n !seen) [ 1; 5; 9 ];
  S.iter (fun n -> print_int n; if n < 8 then H.add table n ()) !seen
