(* allocation at most 0.3: a prelude whose functions take the list first, in a pipe; a [@tail_mod_cons] with a list literal. *)
module List = struct
  include Stdlib.List
  let map l ~f = map f l
end

let[@tail_mod_cons] rec ending last = function [] -> [ last ] | [ _ ] -> [ last + 1 ] | x :: r -> x :: ending last r
let step n l = l |> List.map ~f:(fun x -> (x * 3 + 1) land 1023) |> ending n
let rec rounds n l = if n = 0 then l else rounds (n - 1) (step n l)
let () = print_int (List.fold_left ( + ) 0 (rounds 200 (List.init 1000 Fun.id)))
