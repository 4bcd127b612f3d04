(* Drives marked stores through every case of the write barrier. A store that wrongly skips the
   barrier lets the collector free a live block, which an assertion here then sees. *)

type 'a cell = { mutable f0 : 'a; mutable f1 : 'a }

let[@inline always] set_f0 c v = (c.f0 <- v) [@reuse_ml.store]
let[@inline always] set_f1 c v = (c.f1 <- v) [@reuse_ml.store]
let[@inline never] box n = Some (ref n)
let[@inline never] old_cell v = let c = Sys.opaque_identity { f0 = v; f1 = v } in Gc.minor (); c

(* Every pairing of the cell's age with the kinds of the old value and the new one. *)
let every_pairing () =
  let static = Some { contents = 7 } in
  let kinds () =
    let major = box 1 in
    [ (fun () -> None); (fun () -> static); (fun () -> major); (fun () -> box 2) ] in
  for old = 0 to 3 do for next = 0 to 3 do for promote = 0 to 1 do
    let kinds = kinds () in
    let c = old_cell None in
    let c = if promote = 1 then c else Sys.opaque_identity { f0 = None; f1 = None } in
    c.f1 <- List.nth kinds old ();
    let v = List.nth kinds next () in
    set_f1 c v;
    Gc.minor ();
    assert (c.f1 == v && c.f0 == None)
  done done done

(* Swaps values between old cells while the marker advances, so that a value is often moved from a
   cell that it has yet to scan into one that it has scanned. [make] also records the value's block
   in a weak array, where a block that the marker missed shows as a hole. *)
let deletion make =
  let size = 20_000 in
  let blocks = Weak.create size in
  let cells = Array.init size (fun i -> let v = make blocks i in { f0 = v; f1 = v }) in
  Array.iter (fun c -> c.f1 <- cells.(0).f0) cells;
  Gc.full_major ();
  for _ = 1 to 1_000 do
    ignore (Gc.major_slice 2_000);
    for _ = 1 to 200 do
      let a = cells.(Random.int size) and b = cells.(Random.int size) in
      let v = a.f0 in
      set_f0 a b.f0;
      set_f0 b v
    done
  done;
  for i = 0 to size - 1 do assert (Weak.check blocks i) done;
  ignore (Sys.opaque_identity cells)

let plain_block blocks i = let r = ref i in Weak.set blocks i (Some r); r

(* [odd] points into the middle of the block that it shares with [even]. *)
let infix_closure blocks i =
  let r = plain_block blocks i in
  let rec even n = if n = 0 then !r else odd (n - 1)
  and odd n = if n = 0 then - !r else even (n - 1) in
  odd

(* The call of [caml_modify] has to leave every register as it was. *)
let[@inline never] registers c v n x =
  let a = n + 1 and b = n + 2 and d = n + 3 and e = n + 4 and f = n + 5 and g = n + 6 in
  let h = n + 7 and i = n + 8 and j = n + 9 and k = n + 10 and l = n + 11 in
  let p = x +. 1. and q = x +. 2. and r = x +. 3. in
  set_f1 c v;
  assert (a + 2 * b + 3 * d + 4 * e + 5 * f + 6 * g + 7 * h + 8 * i + 9 * j + 10 * k + 11 * l
          = 66 * n + 506);
  assert (p +. 2. *. q +. 3. *. r = 6. *. x +. 14.);
  assert (c.f1 == v)

(* Enough stores to fill the remembered set, so that the runtime calls the C library. *)
let live_registers () =
  let c = old_cell None and v = box 0 in
  for n = 1 to 500_000 do
    c.f1 <- None;
    registers c (if n land 1 = 0 then v else box n) n 0.5
  done

let () =
  every_pairing ();
  deletion plain_block;
  deletion infix_closure;
  live_registers ();
  print_endline "ok"
