let rec range n = if n = 0 then [] else n :: range (n - 1)
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let outcome n = if n > 0 then Ok (range n) else Error (range (-n))
let show l = List.iter print_int l; print_newline ()
let report = function Ok n -> show [ n ] | Error l -> show l
let field = function Error l as e -> (e, bump l) | Ok l -> (Ok (List.length l), bump l)
let cell = function Error l as e -> (e, Error (0 :: l)) | Ok l -> (Ok 1, Ok (List.length (bump l)))
type ('a, 'b) choice = A of int list | B of int list | C of 'a | D of 'b
let either = function (A _ as e), _ | _, (B _ as e) -> e | C l, _ -> C (List.length (bump l)) | _ -> D 0
let () =
  List.iter (fun n -> let a, b = field (outcome n) in report a; show b) [ 2; -2 ];
  List.iter (fun n -> let a, b = cell (outcome n) in report a; report b) [ 2; -2 ];
  let l = range 3 in
  (match either (C (range 1), B l) with A m | B m -> show (bump m) | C n | D n -> show [ n ]);
  show l;
  show (bump (range 4))
