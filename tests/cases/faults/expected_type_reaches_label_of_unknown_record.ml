(* The result type tells the compiler what z is before z.pos_lnum, so the output must compile. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let none n = print_int n; []
let f l z : Lexing.position list = match l with [] -> [] | _ :: _ -> z :: none z.pos_lnum
let () = print_int (List.length (f (mk 3) Lexing.dummy_pos))
