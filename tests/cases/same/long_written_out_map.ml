(* OCaml 4.13 ignores [@tail_mod_cons], so a map is written out only where it becomes a loop of ours. Larger frames would overflow. *)
let add a b x = a + b + x
let add_all a b c d x = a + b + c + d + x
let plain a b l = List.map (add a b) l
let wide a b l = List.map (add_all a b a b) l
let numbered a b l = List.mapi (add_all a b a) l
let beside_a_check a b l = let[@poll error] next x = x + 1 in List.map (add a b) (next 1 :: l)

let () =
  let length = if Sys.backend_type = Native then 200_000 else 120_000 in
  let long = Sys.opaque_identity (List.init length Fun.id) in
  List.iter (fun f -> print_int (List.length (f 1 2 long))) [ plain; wide; beside_a_check ];
  print_int (List.length (numbered 1 2 (List.filter (fun x -> x mod 4 > 0) long)))
