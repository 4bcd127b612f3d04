(* A method loses its default where a callback returns it. *)
class c = object method scale ?(k = 2) x = k * x method use (f : int -> int) = f 1 end
let o = new c
let use f = o#use f
let app x f = f x
let g n x = let h = o#scale in use (app x (fun v -> print_int (v + n); h))
let () = print_int (g 1 0)
