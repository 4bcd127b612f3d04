(* allocation at most 0.7 with --goal memory, without flambda: the maps that are written out, with the order of their calls. *)
let trace = ref 0
let note x = trace := ((!trace * 31) + x) land 0xffffff
let scaled k l = List.map (fun x -> note x; x * k) l
let numbered k l = List.mapi (fun i x -> note i; (i * k) + x) l
let labelled k l = ListLabels.map l ~f:(fun x -> if x = k then raise Exit else x + k)

let () =
  let kept = Sys.opaque_identity [ [ 3; 1 ]; []; [ 4 ] ] in
  for k = 1 to 20_000 do
    List.iter (fun l ->
        List.iter note (scaled k l);
        List.iter note (numbered k l);
        try List.iter note (labelled k l) with Exit -> note 7) kept
  done;
  List.iter note (scaled 3 (Sys.opaque_identity (List.init 5_000 Fun.id)));
  print_int !trace
