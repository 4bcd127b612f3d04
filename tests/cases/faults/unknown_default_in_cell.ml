(* A method loses its default where it goes into a list. *)
class c = object method scale ?(k = 2) x = k * x method use (f : int -> int) = f 1 end
let o = new c
let use l = List.iter (fun f -> print_int (o#use f)) l
let go l = let h = o#scale in match l with [] -> () | _ :: r -> use (h :: r)
let rec make n = if n = 0 then [] else succ :: make (n - 1)
let () = go (make 3)
