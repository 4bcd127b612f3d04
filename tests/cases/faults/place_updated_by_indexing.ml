(* `a.(i)` calls a `get` whose name is not written. *)
module S = Set.Make (Int)
let seen = ref S.empty
module Array = struct let get () n = seen := S.add n !seen end
let () =
  List.iter (fun n -> Array.get () n) [ 1; 5; 9 ];
  S.iter (fun n -> print_int n; if n < 8 then ().(n + 2)) !seen
