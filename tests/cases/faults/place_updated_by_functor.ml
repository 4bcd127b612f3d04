(* The body of a functor runs wherever it is applied. *)
module S = Set.Make (Int)
let seen = ref S.empty
let note n = seen := S.add n !seen
module F (X : sig val n : int end) = struct let () = note X.n end
let () =
  List.iter note [ 1; 5; 9 ];
  S.iter (fun n -> print_int n; if n < 8 then let module _ = F (struct let n = n + 2 end) in ()) !seen
