(* allocation at most 0.5: `Error _ as e` changes its type, and the accounts beside it are still followed. *)
type account = { id : int; balance : int; moves : int }
let charge fee a = if a.balance < fee then Error a.id else Ok { a with balance = a.balance - fee; moves = a.moves + 1 }
let rec charge_all fee done_ = function
  | [] -> Ok done_
  | a :: rest -> ( match charge fee a with Error _ as e -> e | Ok a -> charge_all fee (a :: done_) rest)
let rec months n l = if n = 0 then Ok l else match charge_all (n land 3) [] l with Error _ as e -> e | Ok l -> months (n - 1) l
let show = function
  | Ok l -> print_int (List.fold_left (fun s a -> s + a.balance + a.moves) 0 l)
  | Error id -> Printf.printf " overdrawn %d" id
let accounts balance = List.init 2_000 (fun id -> { id; balance = balance + id; moves = 0 })
let () = show (months 500 (accounts 1_000)); show (months 500 (accounts 10))
