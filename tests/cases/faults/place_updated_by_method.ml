(* A class hands `hash` to a functor. *)
module S = Set.Make (Int)
let seen = ref S.empty
module Key = struct type t = int let hash n = seen := S.add (n + 2) !seen; n let equal = ( = ) end
class c = object method go n = let module H = Hashtbl.Make (Key) in H.add (H.create 1) n () end
let () =
  List.iter (fun n -> seen := S.add n !seen) [ 1; 5; 9 ];
  S.iter (fun n -> print_int n; if n < 8 then (new c)#go n) !seen
