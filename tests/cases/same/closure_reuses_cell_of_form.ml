(* A closure may reuse the `Some` that `update` gives it only if our own form has allocated it. *)
module Table = Map.Make (Int)

let count key table = Table.update key (function None -> Some 1 | Some n -> Some (n + 1)) table
let kept = Table.singleton 2 10

let () =
  List.iter (fun table -> print_int (Table.find 2 table)) [ count 2 kept; count 2 (count 2 kept); kept ]
