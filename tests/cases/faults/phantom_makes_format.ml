(* A parameter that the implementation drops makes a string a format. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let pr l = Stdlib.List.iter (Printf.printf "%d ") l; print_newline ()
module K : sig type 'a key val k : (int -> string, unit, string) format key val get : 'a key -> 'a list -> 'a list end = struct type 'a key = int let k = 0 let get _ l = l end
let rec show = function [] -> [] | f :: r -> let s = Printf.sprintf f 1 in s :: show r
let go tail = List.rev (K.get K.k ("%d" :: tail))
let () = List.iter print_endline (show (go [])); pr (List.rev (mk 2))
