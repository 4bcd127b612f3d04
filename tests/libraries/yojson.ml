(* Prints, parses, sorts, converts and queries generated documents, and reads each again afterwards. *)

open Yojson

let state = Random.State.make [| 2 |]
let below = Random.State.int state

let rec value depth : Safe.t =
  match below (if depth = 0 then 5 else 9) with
  | 0 -> `Int (below 100_000 - 500)
  | 1 -> `Float (float (below 10_000) /. 16.)
  | 2 -> `String (String.init (below 12) (fun _ -> Char.chr (9 + below 110)))
  | 3 -> `Bool (below 2 = 0)
  | 4 -> `Null
  | 5 -> `List (List.init (below 7) (fun _ -> value (depth - 1)))
  | 6 -> `Tuple [ value (depth - 1); `Variant ("Tag", Some (value (depth - 1))) ]
  | _ -> record (depth - 1)

and record depth = `Assoc (List.init (1 + below 6) (fun _ -> (Printf.sprintf "k%d" (below 20), value depth)))

let () =
  for _ = 1 to 200 do
    let items = List.init 20 (fun _ -> record 3) in
    let parsed = Safe.from_string (Safe.to_string (`List items)) in
    let sorted = Safe.sort parsed in
    let members = Safe.Util.(parsed |> to_list |> filter_member "k3") in
    let merged = List.fold_left Safe.Util.combine (`Assoc []) items in
    let texts =
      [ Safe.pretty_to_string sorted; Basic.to_string (Safe.to_basic parsed); Safe.show (`List members);
        String.concat "," (Safe.Util.keys merged); Safe.to_string parsed; Safe.to_string (`List items) ]
    in
    Printf.printf "%b %s\n" (Safe.equal parsed sorted) (Digest.to_hex (Digest.string (String.concat "" texts)))
  done
