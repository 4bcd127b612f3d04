(* A covariant parameter is generalised, though another field is mutable. *)
type 'a stack = { mutable hits : int; items : 'a list }
let create () = { hits = 0; items = [] }
let rec fill n x s = if n = 0 then s.items else x :: fill (n - 1) x s
let rec map f = function [] -> [] | x :: r -> let y = f x in y :: map f r
let f n =
  let e = create () in
  e.hits <- List.length (fill 1 n e);
  let l = fill 5 (`A n) e in
  Gc.minor ();
  map (fun x -> if n = 0 then x else `A (n + 1)) l
let () =
  let l = f (Sys.opaque_identity 3) in
  Gc.minor ();
  ignore (Sys.opaque_identity (List.init 1000 string_of_int));
  List.iter (fun (`A n) -> Printf.printf "%d\n" n) l
