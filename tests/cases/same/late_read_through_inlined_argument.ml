(* The compiler inlines a function that is applied where it stands, or only once. Its parameters, the parts
   of a tuple too, are then the caller's variables, which are read where the callee uses them. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let none = ([], 0)

let applied n =
  match range 5 n with
  | [] -> none
  | x :: _ as l -> (fun (l, old) -> match l with [] -> none | _ :: r -> let m = 0 :: r in (m, old + 1)) (l, x)

let local n =
  let replace (l, old) = match l with [] -> none | _ :: r -> let m = 0 :: r in (m, old + 1) in
  match range 5 n with [] -> none | x :: _ as l -> replace (l, x)

let piped n =
  match range 5 n with
  | [] -> none
  | x :: _ as l -> (l, x) |> (function _ :: r, old -> let m = 0 :: r in (m, old + 1) | _ -> none)

let opened n =
  match range 5 n with
  | [] -> none
  | x :: _ as l -> (function _ :: r, old -> let m = 0 :: r in (m, old + 1) | _ -> none) List.(l, x)

let nested n =
  match range 5 n with
  | [] -> none
  | x :: _ as l -> (function _ :: r, (old, k) -> let m = 0 :: r in (m, old + k) | _ -> none) (l, (x, 1))

let curried n =
  match range 5 n with
  | [] -> none
  | x :: _ as l -> (fun l old -> match l with [] -> none | _ :: r -> let m = 0 :: r in (m, old + 1)) l x

let returned n =
  match range 5 n with [] -> none | x :: r -> let y = (fun a -> a) x in let m = 0 :: r in (m, y + 1)

let returned_by_local n =
  let first a _ = a in
  match range 5 n with [] -> none | x :: r -> let y = first x n in let m = 0 :: r in (m, y + 1)

let returned_from_tuple n =
  match range 5 n with [] -> none | x :: r -> let y = (fun (a, _) -> a) (x, n) in let m = 0 :: r in (m, y + 1)

let returned_in_tuple n =
  match range 5 n with [] -> none | x :: r -> let y, k = (fun a -> (a, 1)) x in let m = 0 :: r in (m, y + k)

let captured n =
  match range 5 n with
  | [] -> none
  | x :: _ as l -> (fun l -> match l with [] -> none | _ :: r -> let m = 0 :: r in (m, x + 1)) l

let matched_inside n =
  let l = range 5 n in
  let y = (function [] -> raise Exit | x :: _ -> x) l in
  match l with [] -> none | _ :: r -> let m = 0 :: r in (m, y + 1)

let () =
  List.iter
    (fun f -> Printf.printf "%d " (snd (f (Sys.opaque_identity 9))))
    [ applied; local; piped; opened; nested; curried; returned; returned_by_local; returned_from_tuple;
      returned_in_tuple; captured; matched_inside ]
