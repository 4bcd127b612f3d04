(* A tuple that is matched as it is made is built where its name is used, and reads its variables there. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let none = ((0, 0), [])

let by_alias n =
  match range 1 n with [] -> none | h :: t -> ( match (h, n) with (_, _) as pair -> (pair, (n + 1) :: t))

let by_variable n =
  match range 1 n with
  | [] -> none
  | h :: t -> ( match (h, n) with 0, _ -> none | pair -> (pair, (n + 1) :: t))

let by_let n =
  match range 1 n with [] -> none | h :: t -> let ((_, _) as pair) = (h, n) in (pair, (n + 1) :: t)

let nested n =
  match range 1 n with [] -> none | h :: t -> let ((_, _) as pair), m = ((h, n), n) in (pair, (m + 1) :: t)

let twice n =
  match range 1 n with
  | [] -> none
  | h :: t -> (
      match (h, n) with
      | (_, _) as pair -> ( match (pair, n) with inner, m -> (inner, (m + 1) :: t)))

let alternatives n =
  match range 1 n with
  | [] -> none
  | h :: t -> ( match (h, n) with ((1, _) as pair) | ((_, 1) as pair) -> (pair, (n + 1) :: t) | _ -> none)

let passed n =
  let[@inline always] replace l pair = match l with [] -> none | _ :: t -> let m = 9 :: t in (pair, m) in
  match range 1 n with [] -> none | h :: _ as l -> ( match (h, n) with 0, _ -> none | pair -> replace l pair)

let () =
  List.iter
    (fun f ->
      let (a, b), l = f 3 in
      Printf.printf "%d %d %d\n" a b (List.hd l))
    [ by_alias; by_variable; by_let; nested; twice; alternatives; passed ]
