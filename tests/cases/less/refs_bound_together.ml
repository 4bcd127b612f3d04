(* allocation at most 0.05: refs that one `let ... and` binds are variables, as those of separate `let`s are *)
let rec range a b = if a > b then [] else a :: range (a + 1) b

let turn l =
  let rest = ref l and turned = ref [] in
  while !rest <> [] do
    match !rest with
    | [] -> ()
    | h :: t -> turned := (h + 1) :: !turned; rest := t
  done;
  !turned

let rec repeat n l = if n = 0 then l else repeat (n - 1) (turn l)
let () = print_int (List.fold_left ( + ) 0 (repeat 500 (range 1 10_000)))
