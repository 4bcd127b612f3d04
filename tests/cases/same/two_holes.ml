(* Functions that return several lists, which become loops with a hole for each. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = List.iter (Printf.printf "%d ") l; print_string "| "
let both (a, b) = show a; show b; print_newline ()

let rec deal = function
  | [] -> ([], [])
  | x :: r -> let a, b = deal r in (x :: b, a)

let rec halves = function
  | x :: y :: r ->
    let (a, b) (* both *) = halves r in
    ( x :: a, (* the odd places *)
      y :: b )
  | short -> (short, [ __LINE__ ])

let rec by_three = function
  | [] -> ([], [], [])
  | x :: r ->
    let a, b, c = by_three r in
    if x mod 3 = 0 then (x :: x + 100 :: a, b, c)
    else if x = 7 then (c, a, b)
    else match x mod 3 with 1 -> (a, x :: b, c) | _ -> (a, b, x :: c)

let rec cut n l =
  match l with
  | x :: r when n > 0 -> let a, b = cut (n - 1) r in (x :: a, b)
  | _ -> ([], l)

let ending () = (range 1 2, range 8 9)
let rec evens_apart = function
  | [] -> ending ()
  | 0 :: r -> evens_apart r
  | x :: r -> if x land 1 = 0 then let a, b = evens_apart r in (x :: a, b) else let a, b = evens_apart r in (a, x :: b)

(* The body hides the name that the call reads. *)
let rec hiding (p : int) = function
  | [] -> ([], [])
  | x :: r -> let a, b = hiding p r in let r = x * 2 in let p = p + 1 in if r < p then (r :: a, b) else (a, p :: b)

let rec unzip = function
  | [] -> ([], [])
  | (k, v) :: r -> let ks, vs = unzip r in (k :: ks, v :: vs)

let () =
  for n = 0 to 9 do
    both (deal (range 1 n));
    both (halves (range 1 n));
    let a, b, c = by_three (range 1 n) in
    show a; both (b, c);
    both (cut 4 (range 1 n));
    both (evens_apart (range (-2) n));
    both (hiding 6 (range 1 n));
    let ks, vs = unzip (List.map (fun i -> (i, string_of_int i)) (range 1 n)) in
    show ks; print_endline (String.concat "," vs)
  done;
  let a, b = deal (range 1 20_000) in
  Printf.printf "%d %d\n" (List.fold_left ( + ) 0 a) (List.fold_left ( + ) 0 b)
