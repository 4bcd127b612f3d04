(* Marked stores whose cell or value lies in the minor heap of another domain. OCaml 5 only. *)

type 'a cell = { mutable f0 : 'a; mutable f1 : 'a }

let[@inline always] set_f1 c v = (c.f1 <- v) [@reuse_ml.store]
let rounds = 300

let rec take slot =
  match Atomic.exchange slot None with
  | Some v -> v
  | None -> Domain.cpu_relax (); take slot

(* Each side hands the other a young cell and a young value, and stores those that it gets. *)
let play inbox outbox =
  let old = Sys.opaque_identity { f0 = ref 0; f1 = ref 0 } in
  let nothing = old.f0 in
  for round = 1 to rounds do
    old.f1 <- nothing;
    Gc.minor ();
    while Atomic.get outbox <> None do Domain.cpu_relax () done;
    Atomic.set outbox (Some ({ f0 = nothing; f1 = nothing }, ref round));
    let foreign_cell, foreign_value = take inbox in
    let own_value = ref round in
    set_f1 old foreign_value;
    set_f1 foreign_cell own_value;
    Gc.minor ();
    assert (old.f1 == foreign_value && foreign_cell.f1 == own_value);
    assert (!(old.f1) = round)
  done

let () =
  let a = Atomic.make None and b = Atomic.make None in
  let other = Domain.spawn (fun () -> play a b) in
  play b a;
  Domain.join other;
  print_endline "ok"
