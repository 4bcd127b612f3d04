(* allocation at most 0.5: each of Stdlib's iterators that is written out in place, with the order of its calls. *)
module Set = Set.Make (Int)
module Map = Map.Make (Int)

let trace = ref 0
let note x = trace := ((!trace * 31) + x) land 0xffffff
let test k x = note x; x > k
let pick k x = if test k x then Some 1 else None
let found = function Some x -> note x | None -> note 0
let truth b = note (Bool.to_int b)

let lists k l =
  List.iter (fun x -> note (x + k)) l;
  List.iteri (fun i x -> note ((i * k) + x)) l;
  note (List.fold_left (fun s x -> note x; (s * k) + x) 1 l);
  List.iter note (List.rev_map (fun x -> note x; x * k) l);
  truth (List.exists (fun x -> test k x) l);
  truth (List.for_all (fun x -> test k x) l);
  note (try List.find (fun x -> test k x) l with Not_found -> 0);
  found (List.find_opt (fun x -> test k x) l);
  found (List.find_map (fun x -> pick k x) l)

let pairs k l m =
  (try List.iter2 (fun x y -> note ((x * k) + y)) l m with Invalid_argument name -> note (Hashtbl.hash name));
  (try truth (List.for_all2 (fun x y -> test k (x + y)) l m) with Invalid_argument name -> note (Hashtbl.hash name));
  (try truth (List.exists2 (fun x y -> test k (x - y)) l m) with Invalid_argument name -> note (Hashtbl.hash name));
  (try note (List.fold_left2 (fun s x y -> note x; (s * k) + y) 1 l m) with Invalid_argument name -> note (Hashtbl.hash name));
  truth (List.equal (fun x y -> test (k - 9) (x - y)) l m);
  note (List.compare (fun x y -> note x; (x - y) * k) l m);
  note (List.compare (fun x y -> note x; (x - y) * k) m l);
  truth (List.exists (( = ) k) l)

let array_pairs k a b =
  (try Array.iter2 (fun x y -> note ((x * k) + y)) a b with Invalid_argument name -> note (Hashtbl.hash name));
  (try truth (Array.for_all2 (fun x y -> test k (x + y)) a b) with Invalid_argument name -> note (Hashtbl.hash name));
  try truth (Array.exists2 (fun x y -> test k (x + y)) a b) with Invalid_argument name -> note (Hashtbl.hash name)

let labelled k l =
  let open StdLabels in
  List.iter l ~f:(fun x -> note (x + k));
  note (List.fold_left l ~init:(note 2; 1) ~f:(fun s x -> note x; (s * k) + x));
  l |> List.exists ~f:(fun x -> test k x) |> truth

let arrays k a =
  Array.iter (fun x -> note (x + k)) a;
  Array.iteri (fun i x -> note ((i * k) + x)) a;
  note (Array.fold_left (fun s x -> note x; (s * k) + x) 1 a);
  note (Array.fold_right (fun x s -> note x; (s * k) + x) a 1);
  truth (Array.exists (fun x -> test k x) a);
  truth (Array.for_all (fun x -> test k x) a);
  found (Array.find_opt (fun x -> test k x) a);
  found (Array.find_map (fun x -> pick k x) a)

let floats k a = Array.iter (fun x -> note (truncate x + k)) a

let strings k s =
  truth (String.exists (fun c -> test k (Char.code c - 93)) s);
  truth (String.for_all (fun c -> test k (Char.code c - 93)) s);
  note (String.fold_left (fun n c -> note n; (n * k) + Char.code c) 1 s);
  note (String.fold_right (fun c n -> note n; (n * k) + Char.code c) s 1);
  String.iter (fun c -> note (Char.code c + k)) s;
  String.iteri (fun i c -> note ((i * k) + Char.code c)) s

let options k o r =
  found (Option.bind o (fun x -> pick k x));
  found (Option.map (fun x -> x + k) o);
  Option.iter (fun x -> note (x + k)) o;
  note (Option.fold ~none:7 ~some:(fun x -> x + k) o);
  truth (Result.is_ok (Result.bind r (fun x -> if test k x then Ok 1 else Error "low")));
  truth (Result.is_ok (Result.map (fun x -> test k x) r));
  Result.iter (fun x -> note (x + k)) r

let tables k set map table =
  Set.iter (fun x -> note (x + k)) set;
  Map.iter (fun key x -> note ((key * k) + x)) map;
  Hashtbl.iter (fun key x -> note ((key * k) + x)) table

let protected k =
  try Fun.protect ~finally:(fun () -> note k; if k = 2 || k = 3 then raise Not_found) (fun () -> note (-k); if k > 2 then raise Exit)
  with Exit -> note 1 | Fun.Finally_raised Not_found -> note 2

let () =
  let round l text o r =
    let items = List.to_seq (List.map (fun x -> (x, x * x)) l) and a = Array.of_list l in
    let set = Set.of_list l and map = Map.of_seq items and table = Hashtbl.of_seq items and f = Array.map float a in
    for turn = 0 to 5_000 do
      let k = turn mod 10 in
      lists k l; pairs k l l; if turn < 10 then pairs k l [ 4 ]; if turn < 10 then array_pairs k a [| 4 |];
      array_pairs k a a; labelled k l; arrays k a; floats k f; strings k text; options k o r; tables k set map table; protected k
    done;
    Printf.printf "%d\n" !trace
  in
  round [] "" None (Error "none");
  round [ 3; 1; 8; 5; 2 ] "abc" (Some 4) (Ok 4)
