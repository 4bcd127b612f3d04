(* allocation at most 0.7 with --goal memory, without flambda: an `Error _ as e` hands on no `Ok`, so that is reused past a `let*`. *)
let ( let* ) = Result.bind

type stock = { part : int; left : int; orders : int }

let take n s = if s.left < n then Error s.part else Ok { s with left = s.left - n; orders = s.orders + 1 }

let rec take_each n = function
  | [] -> Ok []
  | s :: others ->
    let* s = take n s in
    let* others = take_each n others in
    Ok (s :: others)

let rec days n stocks = if n = 0 then Ok stocks else let* stocks = take_each (n land 1) stocks in days (n - 1) stocks

let report = function
  | Ok stocks -> Printf.printf "%d\n" (List.fold_left (fun sum s -> sum + s.left + s.orders) 0 stocks)
  | Error part -> Printf.printf "no more of %d\n" part

let () =
  report (days 200 (List.init 500 (fun part -> { part; left = 100 + part; orders = 0 })));
  report (days 200 (List.init 500 (fun part -> { part; left = 590 - part; orders = 0 })))
