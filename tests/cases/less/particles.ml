(* allocation at most 0.50: flat float records in a list; bytecode still boxes each float *)
type particle = { x : float; y : float; dx : float; dy : float }
let step p =
  let p = { p with x = p.x +. p.dx; y = p.y +. p.dy } in
  if p.y < 0. then { p with dy = -. p.dy } else { p with dy = p.dy -. 0.1 }
let () =
  let world = ref (List.init 500 (fun i -> { x = 0.; y = float i; dx = 1.; dy = 0. })) in
  for _ = 1 to 300 do world := List.map step !world done;
  Printf.printf "%.3f\n" (List.fold_left (fun sum p -> sum +. p.x +. p.y) 0. !world)
