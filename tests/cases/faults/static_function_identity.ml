(* A `fun` that captures nothing, and a Stdlib function, are each one value, with variants about or not. *)
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let tag l = ((fun x -> x + 1), bump l)
let named l = let twice x = 2 * x in (twice, bump l)
let app f n = (f, f [ n; n + 1 ])
let kept = [ 1; 2 ]

let () =
  let n = Array.length Sys.argv in
  let f, a = tag (List.init n succ) and g, _ = tag kept in
  let h, b = named (List.init n succ) and k, _ = named kept in
  let r, c = app List.rev n in
  Printf.printf "%b %b %b %d\n" (f == g) (h == k) (r == List.rev) (List.length (bump (a @ b @ c)))
