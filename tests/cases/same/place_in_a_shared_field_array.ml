(* An array in a field owns its sets only if nothing else holds or copies it. Each type tempts in one way. *)
module S = Set.Make (Int)

let show s = S.iter (Printf.printf "%d ") s; print_newline ()
let some = [ 4; 2; 6; 1; 3 ]

type given = { a : S.t array }
type copied = { b : S.t array }
type matched = { c : S.t array }
type replaced = { mutable d : S.t array }
type moved = { e : S.t array }

let () =
  let slots = Array.make 2 S.empty in
  let r = { a = slots } in
  let put x = r.a.(0) <- S.add x r.a.(0) in
  List.iter put some; let old = slots.(0) in put 9; show old

let () =
  let r = { b = Array.make 2 S.empty } in
  let put x = r.b.(0) <- S.add x r.b.(0) in
  List.iter put some; let old = Array.copy r.b in put 9; show old.(0)

let () =
  let r = { c = Array.make 2 S.empty } in
  let put x = r.c.(0) <- S.add x r.c.(0) in
  List.iter put some; let { c } = r in let old = c.(0) in put 9; show old

let () =
  let r = { d = Array.make 2 S.empty } and whole = S.of_list some in
  r.d <- [| whole |]; r.d.(0) <- S.add 9 r.d.(0); show whole

let () =
  let r = { e = Array.make 2 S.empty } and other = { e = Array.make 2 S.empty } in
  List.iter (fun x -> r.e.(0) <- S.add x r.e.(0)) some;
  other.e.(0) <- S.add 9 r.e.(0); show r.e.(0)

let () =
  let whole = S.of_list some in
  let slots = Array.init 2 (fun _ -> whole) in
  let put x = slots.(0) <- S.add x slots.(0) in
  put 9; show slots.(1)
