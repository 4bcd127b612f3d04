(* A private re-export has taken the constructors of lists. *)
type 'a t = 'a list = private [] | (::) of 'a * 'a t
let h l = List.map succ (List.map (fun x -> x + 1) l)
let () = List.iter print_int (h (List.init 3 Fun.id))
