type account = { id : int; balance : int }
type t = { accounts : account list; operations : int }
let create n = { accounts = List.init n (fun id -> { id; balance = 0 }); operations = 0 }
let deposit ~id ~amount bank =
  let credit a = if a.id = id then { a with balance = a.balance + amount } else a in
  { accounts = List.map credit bank.accounts; operations = bank.operations + 1 }
let total bank = List.fold_left (fun sum a -> sum + a.balance) bank.operations bank.accounts
