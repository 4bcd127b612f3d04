(* A loop that stores without allocating must not grow the remembered set without bound: the
   collection that a full set asks for has to happen. *)

type 'a cell = { mutable f0 : 'a; mutable f1 : 'a }

(* In a function, because flambda makes static data of top-level allocations. *)
let[@inline never] run () =
  let c = Sys.opaque_identity { f0 = None; f1 = None } in
  Gc.minor ();
  let before = (Gc.quick_stat ()).minor_collections in
  let young = Some (Sys.opaque_identity 0) and none = c.f0 in
  for _ = 1 to 10_000_000 do
    (c.f1 <- none) [@reuse_ml.store];
    (c.f1 <- young) [@reuse_ml.store]
  done;
  assert ((Gc.quick_stat ()).minor_collections > before && c.f1 == young)

let () =
  run ();
  print_endline "ok"
