(* Two passes over a list become one only if nothing can tell that their calls are interleaved. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = print_endline (String.concat " " (List.map string_of_int l))
let noisy name x = Printf.printf "%s%d " name x; x
let first = noisy "f" and second = noisy "g"
let double x = 2 * x
let attempt f = try show (f ()) with error -> print_endline (Printexc.exn_slot_name error)

(* One of the two is inert, in each way to write them. *)
let () =
  let kept = range 1 6 in
  show (range 1 6 |> List.map first |> List.map double);
  show (range 1 6 |> List.map double |> List.filter (fun x -> second x > 4));
  show (kept |> List.filter (fun x -> x mod 2 = 0) |> List.map second);
  show (List.map first kept |> List.map (fun x -> x - 10));
  show (List.map double (range 1 (first 6)) |> List.filter (fun x -> second x < 7));
  show (List.filter (fun x -> first x > 2) (range 1 6) |> List.map double);
  show (List.map second (List.map (fun x -> x + 1) kept));
  show (List.filter (fun x -> x > 3) begin List.map first (range 1 6) end);
  show (List.map(double)((List.filter(fun x -> first x > 1)(kept))));
  show (if kept = [] then [] else List.map double(List.map(first)(0 :: range 1 2)));
  List.iter show [ List.map double (List.map first [ 1; 2 ]); if true then List.map double(List.map first kept)else [] ];
  show kept

(* Lines and comments stay where they are. *)
let () =
  range 1 4
  |> List.map (fun x -> x + __LINE__) (* one *)
  (* two *) |> List.filter
    (fun x -> x < __LINE__ + 2)
  |> List.map (fun x -> (x, __LINE__))
  |> List.map (fun (x, line) -> x * line)
  |> show

(* Neither is inert. *)
type counter = { mutable count : int; step : int }
let () =
  show (range 1 3 |> List.map first |> List.map second);
  let total = ref 0 and c = { count = 0; step = 1 } and cells = [| 0 |] and text = Bytes.make 1 'a' in
  let add x = total := !total + x; c.count <- !total; cells.(0) <- !total; Bytes.set text 0 (Char.chr x); x in
  show (range 1 3 |> List.map add |> List.map (fun x -> x + !total));
  show (range 1 3 |> List.map add |> List.map (fun x -> x + c.count));
  show (range 1 3 |> List.map add |> List.map (fun x -> let { count; _ } = c in x + count));
  show (range 1 3 |> List.map add |> List.map (fun x -> { c with step = x }) |> List.rev_map (fun c -> c.count));
  show (range 1 3 |> List.map add |> List.map (fun x -> x + cells.(0)));
  show (range 1 3 |> List.map add |> List.filter (fun _ -> cells > [| 33 |]));
  let two = Bytes.make 1 '\002' in
  show (range 1 3 |> List.map add |> List.filter (fun _ -> text > two));
  attempt (fun () -> range 0 2 |> List.map first |> List.map (fun x -> 6 / x));
  attempt (fun () -> range 0 2 |> List.map (fun x -> 6 / (2 - x)) |> List.map second);
  attempt (fun () -> range 0 2 |> List.map first |> List.map (function[@warning "-8"] 1 -> 0));
  attempt (fun () -> range 0 2 |> List.map first |> List.filter (fun x -> assert (x > 0); true))

(* An operand that is not a value keeps its turn. *)
let () = show (List.map double (range 1 (first 2)) |> List.map (ignore (second 0); second))

(* Items are reused as well, but not those that are kept. *)
let () =
  let pairs () = List.init 4 (fun i -> (i, i * i)) in
  let flat l = show (List.concat_map (fun (a, b) -> [ a; b ]) l) in
  flat (pairs () |> List.map (fun (a, b) -> (a + 1, b)) |> List.map (fun (a, b) -> (b, a)));
  let kept = pairs () in
  flat (kept |> List.filter (fun (a, _) -> a > 0) |> List.map (fun (a, b) -> (a, b + 1)));
  flat kept;
  let one = List.hd (pairs ()) in
  flat (range 1 3 |> List.map (fun _ -> one) |> List.map (fun (a, b) -> (a + 1, b)));
  flat ([ one; one ] |> List.map (fun (a, b) -> (a + 1, b)) |> List.filter (fun (a, _) -> a = 1))
