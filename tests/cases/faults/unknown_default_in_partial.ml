(* A method loses its default where it is passed. *)
class c = object method scale ?(k = 2) x = k * x method app (h : int -> int) (x : int) = print_int (h x) end
let o = new c
let g h x = o#app h x
let run l = let h = o#scale in List.iter (g h) l
let () = run [1; 2]
