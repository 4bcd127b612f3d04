(* allocation at most 0.1: a prelude whose interface says [module type of], and that has a [rev] of its own. *)
module List = Xlist

let step k l = l |> List.map (fun x -> ((x * 3) + k) land 0xfff) |> List.filter (fun x -> x <> k)
let rec again n l = if n = 0 then l else again (n - 1) (step n l)
let () = print_int (List.sum (List.rev (again 100 (List.init 20_000 Fun.id))))
