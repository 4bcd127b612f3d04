(* A loop is analysed more than once, and both a cell and the pair in it are reused. *)
let run n =
  let r = ref [ (float n, 0.) ] in
  for _ = 1 to 3 do
    r := match !r with [] -> [] | (x, _) :: _ -> [ (1., x) ]
  done;
  !r
let () = List.iter (fun (x, y) -> Printf.printf "%g %g\n" x y) (run 2)
