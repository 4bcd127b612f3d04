(* The result type fixes a variable three levels inside the type of z, so k is a label of r1 and the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let none n = print_int n; []
type r1 = { k : int; u : int }
type r2 = { v : int; k : int }
let get z = List.hd (List.hd (List.hd z))
let f l z : r1 list = ignore (get z); match l with [] -> [] | _ :: _ -> get z :: none (get z).k
let () = print_int (List.length (f (mk 3) [[[{ k = 1; u = 2 }]]]))
