(* `assert (false : bool)` has any type. *)
let find n = if n >= 0 then `A n else assert (false : bool)
let rec make n = if n = 0 then [] else let x = find n in x :: make (n - 1)
let rec again n = function [] -> [] | _ :: r -> let y = find n in y :: again (n + 1) r
let go () = let l = make 5 in Gc.minor (); again 10 l
let () =
  let l = go () in
  Gc.minor ();
  ignore (Sys.opaque_identity (List.init 1000 float));
  List.iter (fun (`A s) -> Printf.printf "%d\n" s) l
