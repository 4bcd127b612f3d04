(* The annotation in h makes the record a Complex.t, though b has the same labels, and the output must compile. *)
type b = { re : float; im : float }
let make n = { re = float n; im = 2. }
let rec g p = Hashtbl.hash (if p.re > 9. then h () else { re = p.im; im = p.re })
and h () = (Complex.one : Complex.t)
let () = print_int (g (make 1))
