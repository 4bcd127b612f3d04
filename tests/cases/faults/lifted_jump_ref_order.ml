(* A local function that the compiler makes a jump leaves its `ref` in a register. *)
let[@inline never] h a b = a * 100 + b
let run n = let r = ref n in let f x = r := !r + x; x in
  let y = if n > 0 then f 1 else f 2 in
  y + h (incr r; 100) !r
let () = print_int (run (Sys.opaque_identity 3))
