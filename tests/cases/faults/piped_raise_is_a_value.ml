(* The compiler counts [raise @@ e] as a value, which tempts a helper to weaken the type of the other branch. *)
let pair a = (a + 1, a)
let h c p =
  let a, b = p in
  let q = if c then ((fun x -> x), a) else raise @@ Exit in
  Printf.printf "%s %d" (fst q (Lazy.force (lazy "s"))) (fst q (Lazy.force (lazy 1)));
  b
let () = print_int (h true (pair 2))
