(* A small function called with [@inlined] must stay small enough to inline: no warning 55 (seen with --goal memory --no-specialize). *)
type r = { a : string; b : string }
let[@inline never] mk s = { a = s; b = s }
let sw r = { a = r.b; b = r.a }
let () = let r = (sw [@inlined]) (mk (String.make 1 'a')) in print_string (r.a ^ r.b)
