(* allocation at most 0.3 without flambda: a function with many helpers waits for itself in one branch, over a long list too. *)
let rec score a b c l =
  let up x = (x + a + b) land 0xffff in
  let down x = (x - b + c) land 0xffff in
  let both x = up (x * c) + down x in
  match l with
  | 0 :: r -> up (score a b c r)
  | 1 :: _ -> up (down (both 1)) + up (down (both 2)) + up (down (both 3))
  | 2 :: _ -> both (both 7) + both (down 8)
  | _ -> down (both (up 4)) + down (both (up 5)) + down (both (up 6))

let () =
  let lists = [| [ 1 ]; [ 2 ]; []; [ 3 ] |] and sum = ref 0 in
  for i = 1 to 400_000 do sum := !sum + score i 2 3 lists.(i land 3) done;
  Printf.printf "%d %d\n" !sum (score 1 2 3 (List.init 100_000 (fun _ -> 0)))
