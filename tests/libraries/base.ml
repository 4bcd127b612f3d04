(* Counts and groups generated words with Base's containers, and reads old versions after each update. *)

open Base

let state = Random.State.make [| 4 |]
let word _ = String.init (1 + Random.State.int state 3) ~f:(fun _ -> Char.of_int_exn (97 + Random.State.int state 9))
let show sexp = Caml.print_endline (Caml.Digest.to_hex (Caml.Digest.string (Sexp.to_string sexp)))
let show_words words = show (sexp_of_list sexp_of_string words)
let show_counts counts = show (Map.sexp_of_m__t (module String) sexp_of_int counts)

let maps words =
  let count counts word = Map.update counts word ~f:(function None -> 1 | Some n -> n + 1) in
  let counts = List.fold words ~init:(Map.empty (module String)) ~f:count in
  let rare, common = Map.partition_tf counts ~f:(fun n -> n < 3) in
  let merged = Map.merge_skewed (Map.map rare ~f:Int.neg) counts ~combine:(fun ~key:_ a b -> a * b) in
  let pruned = List.fold (List.take words 200) ~init:merged ~f:Map.remove in
  let sorted = Map.of_increasing_sequence (module String) (Map.to_sequence pruned) |> Or_error.ok_exn in
  List.iter [ sorted; pruned; merged; common; rare; counts ] ~f:show_counts

let sets words =
  let front, back = List.split_n words 700 in
  let a = Set.of_list (module String) front and b = Set.of_list (module String) back in
  let short = Set.filter (Set.union a b) ~f:(fun word -> String.length word < 3) in
  List.iter [ Set.inter a b; Set.diff b a; Set.map (module String) short ~f:String.rev; short; a; b ]
    ~f:(fun set -> show_words (Set.to_list set))

let lists words =
  let sorted = List.stable_sort words ~compare:String.compare in
  let groups = List.group sorted ~break:(fun a b -> Char.( <> ) a.[0] b.[0]) in
  let long, short = List.partition_tf words ~f:(fun word -> String.length word > 2) in
  List.iter ~f:show_words
    [ List.concat_map groups ~f:(List.dedup_and_sort ~compare:String.descending);
      List.merge (List.sort long ~compare:String.compare) sorted ~compare:String.compare;
      List.concat (List.rev (List.chunks_of short ~length:7));
      List.filter_mapi words ~f:(fun index word -> Option.some_if (index % 3 = 0) (String.uppercase word));
      String.split (String.concat ~sep:"a" short) ~on:'b';
      Sequence.(of_list words |> remove_consecutive_duplicates ~equal:String.equal |> to_list);
      sorted; words ]

let tables words =
  let table = Hashtbl.create (module String) in
  List.iteri words ~f:(fun data key -> Hashtbl.add_multi table ~key ~data);
  Hashtbl.filter_inplace table ~f:(fun places -> List.length places > 1);
  show (Hashtbl.sexp_of_t sexp_of_string (sexp_of_list sexp_of_int) table)

let () =
  for _ = 1 to 40 do
    let words = List.init 2000 ~f:word in
    List.iter [ maps; sets; lists; tables ] ~f:(fun exercise -> exercise words)
  done
