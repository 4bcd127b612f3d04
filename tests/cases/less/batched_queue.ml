(* allocation at most 0.70 with --goal memory: a queue of two lists *)
type 'a queue = { front : 'a list; back : 'a list }
let empty = { front = []; back = [] }
let push x q = { q with back = x :: q.back }
let rec pop q =
  match q.front with
  | x :: front -> Some (x, { q with front })
  | [] -> if q.back = [] then None else pop { front = List.rev q.back; back = [] }
let rec fill n q = if n = 0 then q else fill (n - 1) (push n q)
let rec drain sum q = match pop q with None -> sum | Some (x, q) -> drain (sum + x) q
let () = print_int (drain 0 (fill 200_000 empty))
