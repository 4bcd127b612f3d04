(* Stdlib.Result. The side that a function leaves alone comes back as the very same cell. *)

[@@@others "Syntax error_to_failure get_ok' product retract"]

type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

external to_seq : ('a, 'e) result -> 'a Seq.t = "keeps"

let ok x = Ok x
let error why = Error why
let is_ok res = match res with Error _ -> false | Ok _ -> true
let is_error res = match res with Error _ -> true | Ok _ -> false
let value res ~default = match res with Error _ -> default | Ok x -> x
let get_ok res = match res with Error _ -> invalid_arg "result is Error _" | Ok x -> x
let get_error res = match res with Error why -> why | Ok _ -> invalid_arg "result is Ok _"
let join res = match res with Error _ as failure -> failure | Ok inner -> inner
let bind res f = match res with Error _ as failure -> failure | Ok x -> f x
let map f res = match res with Error _ as failure -> failure | Ok x -> Ok (f x)
let map_error f res = match res with Error why -> Error (f why) | Ok _ as success -> success
let iter f res = match res with Error _ -> () | Ok x -> f x
let iter_error f res = match res with Error why -> f why | Ok _ -> ()
let fold ~ok ~error res = match res with Error why -> error why | Ok x -> ok x
let to_option res = match res with Error _ -> None | Ok x -> Some x
let to_list res = match res with Error _ -> [] | Ok x -> [ x ]

let equal ~ok ~error a b =
  match a with
  | Error x -> ( match b with Error y -> error x y | Ok _ -> false)
  | Ok x -> ( match b with Error _ -> false | Ok y -> ok x y)

let compare ~ok ~error a b =
  match a with
  | Error x -> ( match b with Error y -> error x y | Ok _ -> 1)
  | Ok x -> ( match b with Error _ -> -1 | Ok y -> ok x y)
