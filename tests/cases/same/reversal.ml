(* A reversal of immediates swaps items in place of links. The other functions only look like one. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = List.iter (Printf.printf "%d ") l; print_newline ()

let rec onto acc = function x :: rest -> onto (x :: acc) rest | _ -> acc
let rec counted n l acc = match l with [] -> n :: acc | x :: rest -> counted (n + 1) rest (x :: acc)
let rec turns a b l acc = match l with [] -> a :: acc | x :: rest -> turns b a rest (x :: acc)
let rec constant y l acc = match l with [] -> acc | _ :: rest -> constant y rest (y :: acc)
let rec until l acc = match l with 6 :: _ | [] -> acc | x :: rest -> until rest (x :: acc)
let rec guarded l acc = match l with x :: rest when x < 6 -> guarded rest (x :: acc) | _ -> acc
let rec crossed l acc = match l with [] -> acc | [ x ] -> x :: acc | x :: rest -> crossed rest (x :: acc)

type rope = Cut | Tied | Knot of int * rope
let rec rope n = if n = 0 then Tied else Knot (n, rope (n - 1))
let rec turn r acc = match r with Cut -> Knot (-1, acc) | Tied -> Knot (-2, acc) | Knot (x, rest) -> turn rest (Knot (x, acc))
let rec knots = function Knot (x, rest) -> x :: knots rest | Cut -> [ 0 ] | Tied -> []

type mixed = End of int | Item of int * mixed
let rec mixed n = if n = 0 then End n else Item (n, mixed (n - 1))
let rec flip m acc = match m with Item (x, rest) -> flip rest (Item (x, acc)) | End _ -> acc
let rec items = function Item (x, rest) -> x :: items rest | End x -> [ x ]

let () =
  for n = 0 to 10 do
    let kept = range 20 21 in
    show (onto kept (range 1 n));
    show (List.rev_append (range 1 n) kept);
    show kept;
    show (counted 0 (range 1 n) []);
    show (turns 0 1 (range 1 n) []);
    show (constant 7 (range 1 n) []);
    show (until (range 1 n) []);
    show (guarded (range 1 n) []);
    show (crossed (range 1 n) []);
    show (knots (turn (rope n) Cut));
    show (items (flip (mixed n) (End 99)))
  done;
  let rec again n l = if n = 0 then l else (Gc.minor (); again (n - 1) (List.rev (n :: l))) in
  show (again 30 []);
  print_endline (String.concat "" (List.rev (List.init 3000 string_of_int)) |> Digest.string |> Digest.to_hex)
