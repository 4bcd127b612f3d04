(* The record before `with` is read first, though it is a single word that could be an argument. *)
type point = { id : int; age : int }
type state = { mutable current : point }
let rec advance s n = if n = 0 then 7 else (s.current <- { id = 0; age = s.current.age + 1 }; advance s (n - 1))
let snapshot s = { s.current with id = advance s 3 }
let next p = { p with id = p.id + 1 }
let () = let p = next (snapshot { current = { id = 0; age = 0 } }) in Printf.printf "%d %d\n" p.id p.age
