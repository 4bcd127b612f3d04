(* Linked first into each native executable that is measured. It does nothing unless REUSE_ML_PROBE
   names a file, to which it then appends lines:

     live SECONDS WORDS                       at each sample
     exit SECONDS GC_SECONDS WORDS TOP_HEAP   when the process ends

   SECONDS is processor time outside the collector and the probe. Samples are taken only if
   REUSE_ML_PROBE_INTERVAL gives the mean number of words to allocate between two of them. *)

external hook_collector : unit -> unit = "reuse_ml_probe_hook_collector" [@@noalloc]
external enter_collector : unit -> unit = "reuse_ml_probe_enter_collector" [@@noalloc]
external leave_collector : unit -> unit = "reuse_ml_probe_leave_collector" [@@noalloc]
external collector_seconds : unit -> float = "reuse_ml_probe_collector_seconds"

let own_seconds () = Sys.time () -. collector_seconds ()

(* Exact only just after a minor collection. *)
let allocated_words () =
  let stat = Gc.quick_stat () in
  stat.minor_words +. stat.major_words -. stat.promoted_words

let live_words () =
  (* From OCaml 5, [Gc.stat] collects by itself. *)
  if Sys.ocaml_version < "5" then Gc.full_major ();
  (Gc.stat ()).live_words

(* The next minor collection comes after about this many words, or sooner. *)
let collect_within words =
  let minor_heap_size = max 256 (min 262_144 (int_of_float words)) in
  if minor_heap_size <> (Gc.get ()).minor_heap_size then Gc.set { (Gc.get ()) with minor_heap_size }

(* Sample [n] falls at an irregular place in interval [n], so that samples don't all meet a loop at
   the same phase. The finaliser of a dead young block runs after the next minor collection. *)
let sample_every interval report =
  let at_start = live_words () in
  let place n = interval *. (n +. Float.rem (n *. 0.6180339887) 1.) in
  let rec wait_for target =
    collect_within (target -. allocated_words ());
    Gc.finalise_last (fun () -> after_collection target) (Sys.opaque_identity (ref ()))
  and after_collection target =
    let seconds = own_seconds () and allocated = allocated_words () in
    enter_collector ();
    if allocated < target then wait_for target
    else begin
      Printf.fprintf report "live %f %d\n%!" seconds (max 0 (live_words () - at_start));
      wait_for (place (floor (target /. interval) +. 1.))
    end;
    leave_collector ()
  in
  wait_for (place 0.)

let report_exit report =
  let seconds = own_seconds () and gc_seconds = collector_seconds () in
  Gc.minor ();
  let allocated = allocated_words () in
  (* In OCaml 5, [Gc.quick_stat] knows the heap only as of the last major cycle. *)
  let top_heap = (Gc.stat ()).top_heap_words in
  Printf.fprintf report "exit %f %f %.0f %d\n%!" seconds gc_seconds allocated top_heap

let start path =
  let report = open_out_gen [ Open_append; Open_creat ] 0o600 path in
  at_exit (fun () -> report_exit report);
  hook_collector ();
  match Sys.getenv_opt "REUSE_ML_PROBE_INTERVAL" with
  | Some interval -> sample_every (float_of_string interval) report
  | None -> ()

let () = Option.iter start (Sys.getenv_opt "REUSE_ML_PROBE")
