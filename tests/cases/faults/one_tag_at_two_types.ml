(* A tag with no named type may hold something else at each use, and naming its cell must not narrow any type. *)
let rec build d = if d = 0 then `Item d else `Wrap (build (d - 1))
let rec bump = function `Item n -> `Item (n + 1) | `Wrap t -> `Wrap (bump t)
let rec depth = function `Item n -> n | `Wrap t -> 1 + depth t

(* The same tags, around strings and functions. *)
let rename s = function `Item _ -> `Item s | `Wrap f -> `Wrap f
let show = function `Item s -> s | `Wrap f -> f "wrapped"
let rec swap = function `Up :: r -> `Down :: swap r | `Down :: r -> `Up :: swap r | [] -> []
let only_up : [ `Up ] list = [ `Up ]
let pick = function `Pair ((`Up, x) | (_, x)) -> `Pair (`Down, x + 1)

let () =
  for n = 1 to 2_000 do
    let items = List.init 3 (fun i -> rename (string_of_int (i + n)) (if i = 1 then `Wrap String.uppercase_ascii else `Item i)) in
    Gc.minor ();
    let (`Pair (_, x)) = pick (`Pair (`Down, n)) in
    if n mod 500 = 0 then
      Printf.printf "%d %s %d %d\n" (depth (bump (build (n mod 7)))) (String.concat "," (List.map show items)) (List.length (swap only_up)) x
  done
