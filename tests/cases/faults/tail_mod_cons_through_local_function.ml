(* A cell in a local function of a [@tail_mod_cons] function must stay: constant stack, no warning 71; from OCaml 5.0 *)
let[@tail_mod_cons] rec upto n =
  if n = 0 then [] else
  let step y = y :: upto (n - 1) in
  if n > 1 then step n else step 0
let rec rev a = function [] -> a | x :: r -> rev (x :: a) r
let () = Gc.set { (Gc.get ()) with Gc.stack_limit = 100_000 }
let () = print_int (List.length (rev [] (upto 1_000_000)))
