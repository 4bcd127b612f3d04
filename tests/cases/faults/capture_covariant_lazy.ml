(* A lazy value is polymorphic under the relaxed value restriction. *)
let f n =
  let e = Lazy.from_fun (fun () -> []) in
  let g k = List.length (k + 1 :: Lazy.force e) + List.length (`A :: Lazy.force e) in
  g n + g (n + 1)
let () = print_int (f 3)
