(* `printf` reads all its arguments before any printer runs. *)
module S = Set.Make (Int)

let print out s = S.iter (Printf.fprintf out " %d") s

let by_a_printer () =
  let seen = ref S.empty in
  let note x = seen := S.add x !seen in
  let noted out x = note x; Printf.fprintf out "#%d" x in
  List.iter note [ 2; 1; 3 ];
  Printf.printf "%a after%a\n" noted 9 print !seen

let by_an_argument () =
  let seen = ref S.empty in
  let note x = seen := S.add x !seen in
  List.iter note [ 2; 1; 3 ];
  Printf.printf "%d:%a\n" (note 9; 0) print !seen

let harmless () =
  let seen = ref S.empty in
  let note x = seen := S.add x !seen in
  List.iter note [ 2; 1; 3 ];
  Printf.printf "%d:%a\n" (S.cardinal !seen) print !seen;
  note 4;
  Printf.printf "%a\n" print !seen

let () = by_a_printer (); by_an_argument (); harmless ()
