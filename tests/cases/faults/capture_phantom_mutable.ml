(* A phantom parameter is generalised, though its record has a mutable field. *)
type 'a handle = { mutable uses : int }
let fresh () = { uses = 0 }
let touch (h : 'a handle) (_ : 'a) = h.uses <- h.uses + 1
let f l = let h = fresh () in List.iter (fun x -> touch h (x + 1); touch h (lazy x)) l; h.uses
let () = print_int (f [1; 2])
