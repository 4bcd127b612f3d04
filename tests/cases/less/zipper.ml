(* allocation at most 0.25 with --goal memory: a cell moves from one list to the other *)
type 'a zipper = { before : 'a list; focus : 'a; after : 'a list }
let right z =
  match z.after with
  | [] -> z
  | x :: after -> { before = z.focus :: z.before; focus = x; after }
let left z =
  match z.before with
  | [] -> z
  | x :: before -> { before; focus = x; after = z.focus :: z.after }
let modify f z = { z with focus = f z.focus }
let rec walk n z =
  if n = 0 then z
  else walk (n - 1) (modify succ (if n / 100 mod 2 = 0 then right z else left z))
let () =
  let z = walk 300_000 { before = []; focus = 0; after = List.init 200 Fun.id } in
  print_int (z.focus + List.length z.before)
