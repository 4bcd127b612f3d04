(* The common functions of the installed library Base's List. Each is a model, so the real function is always called. *)

let rec length items = match items with [] -> 0 | _ :: rest -> 1 + length rest [@@model]
let is_empty items = match items with [] -> true | _ :: _ -> false [@@model]
let hd items = match items with [] -> None | item :: _ -> Some item [@@model]
let hd_exn items = match items with [] -> raise Exit | item :: _ -> item [@@model]

let rec nth items index =
  match items with [] -> None | item :: rest -> if index = 0 then Some item else nth rest (index - 1)
[@@model]

let rec iter items ~(f : 'a -> unit) = match items with [] -> () | item :: rest -> f item; iter rest ~f [@@model]

let rec iteri items ~(f : int -> 'a -> unit) =
  match items with [] -> () | item :: rest -> f (length rest) item; iteri rest ~f
[@@model]

let rec fold items ~init ~f = match items with [] -> init | item :: rest -> fold rest ~init:(f init item) ~f [@@model]

let rec fold_left items ~init ~f =
  match items with [] -> init | item :: rest -> fold_left rest ~init:(f init item) ~f
[@@model]

let rec exists items ~f = match items with [] -> false | item :: rest -> f item || exists rest ~f [@@model]
let rec for_all items ~f = match items with [] -> true | item :: rest -> f item && for_all rest ~f [@@model]

let rec count items ~f =
  match items with [] -> 0 | item :: rest -> if f item then 1 + count rest ~f else count rest ~f
[@@model]

let rec find items ~f =
  match items with [] -> None | item :: rest -> if f item then Some item else find rest ~f
[@@model]

let rec map items ~f =
  match items with [] -> [] | item :: rest -> let image = f item in image :: map rest ~f
[@@model]

let rec filter items ~f =
  match items with [] -> [] | item :: rest -> if f item then item :: filter rest ~f else filter rest ~f
[@@model]

let rec filter_map items ~f =
  match items with
  | [] -> []
  | item :: rest -> ( match f item with Some image -> image :: filter_map rest ~f | None -> filter_map rest ~f)
[@@model]
