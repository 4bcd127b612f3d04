(* A capture is polymorphic, though its record has a mutable field. *)
type 'a stack = { mutable hits : int; items : 'a list }
let create () = { hits = 0; items = [] }
let push x s = s.hits <- s.hits + 1; x :: s.items
let f n =
  let e = create () in
  let g k = List.length (push k e) + List.length (push `A e) in
  g n + g (n + 1)
let () = print_int (f 3)
