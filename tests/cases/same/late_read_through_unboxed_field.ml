(* An unboxed field compiles to nothing, so its value is still a late read. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
type w = { v : int list } [@@unboxed]
let mk n = ({ v = range 1 n }, n)
let f (w, n) = let l = w.v in let p = ({ v = range 7 8 }, n + 1) in (l, p)
let () = let l, _ = f (mk 3) in show l
