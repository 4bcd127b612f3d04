(* An array literal that its expected type makes an iarray must still compile; from OCaml 5.4 *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec f : int list -> int iarray list = function [] -> [] | x :: r -> [|x|] :: f r
let () = List.iter (fun a -> print_int (Iarray.get a 0)) (f (mk 3))
