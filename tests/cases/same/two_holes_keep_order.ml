(* After its call returns, each of these does something that must not happen before the call. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = List.iter (Printf.printf "%d ") l; print_string "| "
let both (a, b) = show a; show b; print_newline ()
let attempt f = try both (f ()) with e -> print_endline (List.hd (String.split_on_char '(' (Printexc.to_string e)))

let rec partition test = function
  | [] -> ([], [])
  | x :: r -> let a, b = partition test r in if test x then (x :: a, b) else (a, x :: b)

let rec quotients = function
  | [] -> raise Exit
  | x :: r -> let a, b = quotients r in if 12 / x > 2 then (x :: a, b) else (a, x :: b)

let rec asserted = function
  | [] -> raise Exit
  | x :: r -> let a, b = asserted r in assert (x > 1); (x :: b, a)

let rec partial = function
  | [] -> raise Exit
  | x :: r -> (let a, b = partial r in match x with 2 -> (x :: a, b) | 3 -> (a, x :: b)) [@warning "-8"]

type counter = { mutable seen : int }
let rec by_field c = function
  | [] -> c.seen <- 3; ([], [])
  | x :: r -> let a, b = by_field c r in if x < c.seen then (x :: a, b) else (a, x :: b)

let rec by_pattern c = function
  | [] -> c.seen <- 3; ([], [])
  | x :: r -> let a, b = by_pattern c r in let { seen } = c in if x < seen then (x :: a, b) else (a, x :: b)

(* A comparison can read mutable data, and can raise. *)
let rec below limit key = function
  | [] -> limit := key 3; ([], [])
  | x :: r -> let a, b = below limit key r in if { contents = key x } < limit then (x :: a, b) else (a, x :: b)

let rec same_as f = function
  | [] -> raise Exit
  | x :: r -> let a, b = same_as f r in if f < f then (x :: a, b) else (a, x :: b)

let rec by_length = function
  | [] -> ([], [])
  | x :: r -> let a, b = by_length r in if a = [] then (x :: a, b) else (a, x :: b)

(* The call reads the cell that the body rebuilds. *)
let rec total = function [] -> 0 | x :: r -> x + total r
let rec running n l =
  match l with
  | [] -> ([ n ], [])
  | x :: r -> let a, b = running (n + total l) r in (x * 10 :: a, b)

let rec previous last = function
  | [] -> ([ last ], [])
  | x :: r -> let a, b = previous x r in (last + 50 :: b, a)

let () =
  both (partition (fun x -> x mod 2 = 0) (range 1 6));
  both (partition (fun x -> print_int x; x > 3) (range 1 6));
  attempt (fun () -> quotients (range 0 5));
  attempt (fun () -> asserted (range 1 5));
  attempt (fun () -> partial (range 1 5));
  both (by_field { seen = 0 } (range 1 5));
  both (by_pattern { seen = 0 } (range 1 5));
  both (below (ref 0) (fun x -> x) (range 1 5));
  attempt (fun () -> same_as succ (range 1 5));
  both (by_length (range 1 5));
  both (running 0 (range 1 5));
  both (previous 0 (range 1 5))
