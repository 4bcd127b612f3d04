(* allocation at most 0.1, from OCaml 4.14: the attribute after its function, and with [@tailcall]. *)
let rec bump by = function [] -> [] | x :: r -> ((x + by) land 0xffff) :: bump by r [@@tail_mod_cons]

let[@tail_mod_cons] rec except n = function
  | [] -> []
  | x :: r -> if x = n then (except [@tailcall]) n r else x :: (except [@tailcall]) n r

let rec again n l = if n = 0 then l else again (n - 1) (except n (bump n l))
let () = print_int (List.fold_left ( + ) 0 (again 20 (List.init 1_000_000 Fun.id)))
