(* Calls whose meaning depends on what is known of the type of their callee. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r

(* The first step calls the loop before anything has given it a type, so `inc` keeps its optional parameter. *)
let inc ?(by = 1) x = x + by
let rec f (g : int -> int) l = match l with [] -> [] | 1 :: r -> 7 :: f inc r | x :: r -> let y = g x in y :: f g r
let () = show (f succ (range 1 5))

(* The first step calls the loop without labels, before anything has given the loop a result type. *)
let rec f ~by l = match l with [] -> [] | 1 :: r -> 0 :: f 2 r | x :: r -> x + by :: f 3 r
let () = show (f ~by:1 (range 1 5))

(* Only the result annotation makes `inc` lose its optional parameter, and filling the holes hides it. *)
let inc ?(by = 1) x = x + by
let rec f l : int list * (int -> int) option = match l with [] -> ([], Some inc) | x :: r -> let a, b = f r in (x + 1 :: a, b)
let () = let a, b = f (range 1 5) in show a; print_int (Option.get b 1)

(* A recursive call may omit its labels only because the constructor around it has fixed the result type. *)
let rec f ~by l = match l with x :: r -> x + by :: f 2 r | [] -> []
let () = show (f ~by:1 (range 1 5))

(* The type of the tuple reaches `x` through one operand, and chooses the field in the other. *)
type a = { id : int; w : int }
type b = { id : string }
let f p : a * int = let x, n = p in (x, x.id + n)
let () = let x, n = f ({ id = Sys.opaque_identity 1; w = 2 }, 3) in print_int (x.w + n); ignore { id = "" }

(* A function calls its own variant before that has a type, so `inc` keeps its optional parameter. *)
let inc ?(by = 1) x = x + by
let rec f (g : int -> int) n l = match l with [] -> [] | x :: r -> if n = 0 then g x :: r else f inc (n - 1) (bump (range 1 x))
let () = show (f succ 2 [3; 4])

(* A call without labels reaches a variant that is defined later in the group, and has no result type yet. *)
let rec f ~by l = match l with [] -> [] | x :: r -> x + by :: r
and h n = if n > 9 then h 0 else f 2 (range 1 n)
let () = show (h 3)

(* Labels commute only if the callee has its type already, and a variant later in the group has not. *)
let p n = print_int n; n
let rec f l = let m = match l with [] -> [] | x :: r -> x + 1 :: r in show m; g
and g ~a ~b = a - b
and h n = if n > 9 then h 0 else f (range 1 n) ~b:(p 1) ~a:(p 2)
let () = print_int (h 3)

(* As above, with a function whose type is not known to the tool. *)
module type Inc = sig val inc : ?by:int -> int -> int end
module Unknown = (val (module struct let inc ?(by = 1) x = x + by end) : Inc)
let rec f (g : int -> int) n l = match l with [] -> [] | x :: r -> if n = 0 then g x :: r else f Unknown.inc (n - 1) (bump (range 1 x))
let () = show (f succ 2 [3; 4])
let () = let fs : (int -> int) list = Unknown.inc :: List.init 2 ( + ) in show (List.map (fun f -> f 1) (List.rev fs))

(* Only the result annotation makes a function of unknown type lose its optional parameter, and filling the holes hides it. *)
let rec f l : int list * (string -> string -> string) option = match l with [] -> ([], Some Filename.temp_file) | x :: r -> let a, b = f r in (x + 1 :: a, b)
let () = show (fst (f (range 1 5)))

(* After `(type a)` the compiler knows no labels of a variant before it reads it, so a call may not commute them. *)
let rec f (type a) ~by ~l = match l with [] -> [] | x :: r -> x + by :: r
and h n = if n > 9 then h 0 else f ~l:(range 1 n) ~by:2
let () = show (h 3)

(* After `(type a)` the compiler knows no labels of a variant before it reads it, so a call may not leave out an optional one. *)
let rec f (type a) ?(by = 1) l = match l with [] -> [] | x :: r -> x + by :: r
and h n = if n > 9 then h 0 else f (range 1 n)
let () = show (h 3)

(* A function of unknown type loses its optional parameter inside a lambda, only if the variant that takes the lambda has its type. *)
let rec h (g : unit -> (string -> string -> string) option) n l = match l with [] -> [] | x :: r -> if n = 0 then x + 1 :: r else h (fun () -> Some Filename.temp_file) (n - 1) (bump (range 1 x))
let () = show (h (fun () -> None) 2 [3; 4])

(* A function of unknown type is piped into a variant that has no type yet, and so keeps its optional parameter. *)
let rec h n l (g : string -> string -> string) = match l with [] -> [] | x :: r -> if n = 0 then x + 1 :: r else Filename.temp_file |> h (n - 1) (bump (range 1 x))
let () = show (h 2 [3; 4] ( ^ ))
