(* from OCaml 5.2: `while (true)` has any type. *)
exception Found of string
let find n = try while (true) do raise (Found (string_of_int n)) done with Found s -> s
let rec make n = if n = 0 then [] else let x = find n in x :: make (n - 1)
let rec again n = function [] -> [] | _ :: r -> let y = find n in y :: again (n + 1) r
let go () = let l = make 5 in Gc.minor (); again 10 l
let () =
  let l = go () in
  Gc.minor ();
  ignore (Sys.opaque_identity (List.init 1000 float));
  List.iter (fun s -> Printf.printf "%s\n" s) l
