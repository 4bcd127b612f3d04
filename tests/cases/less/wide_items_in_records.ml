(* allocation at most 0.05: a record that holds a list of a wide type is not wide itself. *)
type op =
  | A of int | B of int | C of int | D of int | E of int | F of int | G of int | H of int | I of int
  | J of int | K of int | L of int | M of int | N of int | O of int | P of int | Q of int | R of int

type block = { label : int; body : op list }

let turn block = { label = block.label + 1; body = List.rev block.body }
let rec again n blocks = if n = 0 then blocks else again (n - 1) (List.map turn blocks)
let block label = { label; body = List.init 50 (fun i -> if i land 1 = 0 then A i else R label) }
let weight sum = function { label; body = A n :: _ } -> sum + label + n | _ -> sum + 1
let () = print_int (List.fold_left weight 0 (again 200 (List.init 200 block)))
