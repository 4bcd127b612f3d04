(* A finaliser raises at whatever allocation comes next. What the handler then sees must be a set that was whole. *)
module S = Set.Make (Int)

let is_armed = ref false
let arm () = Gc.finalise_last (fun () -> if !is_armed then (is_armed := false; raise Exit)) (ref (Sys.opaque_identity 0))

let caught count =
  let seen = ref S.empty in
  let note n = seen := S.add n !seen in
  for n = 1 to count do
    (try arm (); is_armed := true; note n; is_armed := false with Exit -> ());
    note n
  done;
  S.cardinal !seen

let uncaught count =
  let seen = ref S.empty in
  let note n = seen := S.add n !seen in
  for n = 1 to count do note n; note (-n) done;
  S.cardinal !seen

let () = Printf.printf "%d %d\n" (caught 30_000) (uncaught 1000)
