(* Linked first into each native executable that is measured. It does nothing unless REUSE_ML_PROBE
   names a file, to which it then appends lines:

     live SECONDS WORDS                                           at each sample
     exit SECONDS GC_SECONDS WORDS PROMOTED TOP_HEAP MINOR_HEAP   when the process ends

   SECONDS is processor time outside the collector and the probe. Samples are taken only if
   REUSE_ML_PROBE_INTERVAL gives the mean number of words to allocate between two of them. *)

external hook_collector : unit -> unit = "reuse_ml_probe_hook_collector" [@@noalloc]
external enter_collector : unit -> unit = "reuse_ml_probe_enter_collector" [@@noalloc]
external leave_collector : unit -> unit = "reuse_ml_probe_leave_collector" [@@noalloc]
external collector_seconds : unit -> float = "reuse_ml_probe_collector_seconds"
external domain : unit -> int = "reuse_ml_probe_domain" [@@noalloc]
external signal_from_domains : unit -> unit = "reuse_ml_probe_signal_from_domains" [@@noalloc]
external words_of_ended_domains : unit -> int = "reuse_ml_probe_words_of_ended_domains" [@@noalloc]
external pause : unit -> unit = "reuse_ml_probe_pause"

let own_seconds () = Sys.time () -. collector_seconds ()

(* Exact only just after a minor collection. *)
let allocated_words () =
  let stat = Gc.quick_stat () in
  stat.minor_words +. stat.major_words -. stat.promoted_words +. float (words_of_ended_domains ())

let live_words () =
  (* From OCaml 5, [Gc.stat] collects by itself. *)
  if Sys.ocaml_version < "5" then Gc.full_major ();
  (Gc.stat ()).live_words

(* The next minor collection comes after about this many words, or sooner. *)
let collect_within words =
  let minor_heap_size = max 256 (min 262_144 (int_of_float words)) in
  if minor_heap_size <> (Gc.get ()).minor_heap_size then Gc.set { (Gc.get ()) with minor_heap_size }

(* Sample [n] falls at an irregular place in interval [n], so that samples don't all meet a loop at
   the same phase. The finaliser of a dead young block runs after the next minor collection, but only
   in its own domain, which may be waiting for the others. So each domain has one. *)
let sample_every interval report =
  let at_start = live_words () in
  let place n = interval *. (n +. Float.rem (n *. 0.6180339887) 1.) in
  let target = Atomic.make (place 0.) and sampling = Atomic.make false and watched = Atomic.make [] in
  let sample seconds =
    Printf.fprintf report "live %f %d\n%!" seconds (max 0 (live_words () - at_start));
    Atomic.set target (place (floor (Atomic.get target /. interval) +. 1.))
  in
  let rec wait owner =
    (* A change of size collects in every domain, so two that kept changing it would only wake each other. *)
    if List.tl (Atomic.get watched) = [] then collect_within (Atomic.get target -. allocated_words ());
    (* The finalisers of a domain that has ended pass to another. *)
    Gc.finalise_last (fun () -> if domain () = owner then after_collection owner) (Sys.opaque_identity (ref ()))
  and after_collection owner =
    let seconds = own_seconds () and allocated = allocated_words () in
    enter_collector ();
    if allocated >= Atomic.get target && Atomic.compare_and_set sampling false true then
      Fun.protect (fun () -> sample seconds) ~finally:(fun () -> Atomic.set sampling false);
    (* What another domain allocated meanwhile would count as live. *)
    while Atomic.get sampling do pause () done;
    wait owner;
    leave_collector ()
  in
  let watch _ =
    let self = domain () and others = Atomic.get watched in
    if (not (List.mem self others)) && Atomic.compare_and_set watched others (self :: others) then begin
      collect_within (interval /. 2.);
      wait self
    end
  in
  watch 0;
  if Sys.ocaml_version >= "5" then begin
    Sys.set_signal Sys.sigurg (Signal_handle watch);
    signal_from_domains ()
  end

let report_exit report =
  let seconds = own_seconds () and gc_seconds = collector_seconds () in
  Gc.minor ();
  let allocated = allocated_words () in
  (* In OCaml 5, [Gc.quick_stat] knows the heap only as of the last major cycle. *)
  let stat = Gc.stat () in
  Printf.fprintf report "exit %f %f %.0f %.0f %d %d\n%!" seconds gc_seconds allocated stat.promoted_words
    stat.top_heap_words (Gc.get ()).minor_heap_size

let start path =
  let report = open_out_gen [ Open_append; Open_creat ] 0o600 path in
  at_exit (fun () -> report_exit report);
  hook_collector ();
  match Sys.getenv_opt "REUSE_ML_PROBE_INTERVAL" with
  | Some interval -> sample_every (float_of_string interval) report
  | None -> ()

let () = Option.iter start (Sys.getenv_opt "REUSE_ML_PROBE")
