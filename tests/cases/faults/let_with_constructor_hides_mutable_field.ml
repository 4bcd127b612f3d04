(* `let W d = e` takes W from e's type, so d.v is mutable and the two passes must not interleave: prints 4 4 4. *)
type a = { mutable v : int }
type w1 = W of a
let cell = { v = 1 }
let get = lazy (W cell)
let poke () = cell.v <- cell.v + 1
type b = { v : int }
type w2 = W of b
let g l = let W d = Lazy.force get in l |> List.map (fun x -> poke (); x) |> List.map (fun _ -> d.v)
let () = List.iter (Printf.printf "%d ") (g [ 1; 2; 3 ])
