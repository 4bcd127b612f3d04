(* A recursive call with another callback picks the constructors inside an iterator. *)
type a = A | B
type b = B | A
let rec walk f n x = if n > 0 then walk succ 0 (A : a) else f (if x < B then 1 else 2)
let g n = walk (fun x -> x + n) 0 A
let () = print_int (g 10); ignore [(B : a)]; ignore [(A : b); B]
