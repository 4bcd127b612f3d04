(* A `match` would generalise what the parameter of a `fun` keeps at one type. *)
type a = { x : int } type b = { x : string }
let ( >>= ) m f = match m with None -> None | Some x -> f x
let run (k : a) = Some [] >>= fun l -> ignore (k :: l); match l with r :: _ -> Some (r.x + 1) | [] -> None
let () = ignore (run { x = 1 }, { x = "" }); print_int 1
