(* allocation at most 0.15: a heap from a functor, behind a named signature *)
let seed = ref 42
let rnd () = seed := (!seed * 1103515245 + 12345) land 0x3fffffff; !seed lsr 6
module type ORD = sig type t val compare : t -> t -> int end
module type HEAP = sig type elt type t val empty : t val insert : elt -> t -> t val pop : t -> (elt * t) option end
module Make (O : ORD) : HEAP with type elt = O.t = struct
  type elt = O.t
  type t = L | N of int * elt * t * t
  let empty = L
  let rank = function L -> 0 | N (r, _, _, _) -> r
  let make x a b = if rank a >= rank b then N (rank b + 1, x, a, b) else N (rank a + 1, x, b, a)
  let rec merge h1 h2 = match h1, h2 with L, h | h, L -> h
    | N (_, x, a1, b1), N (_, y, a2, b2) -> if O.compare x y <= 0 then make x a1 (merge b1 h2) else make y a2 (merge h1 b2)
  let insert x h = merge (N (1, x, L, L)) h
  let pop = function L -> None | N (_, x, a, b) -> Some (x, merge a b)
end
module H = Make (Int)
let () = let h = ref H.empty in for _ = 1 to 100000 do h := H.insert (rnd ()) !h done;
  let rec drain a h = match H.pop h with None -> a | Some (x, h) -> drain ((a + x) land 0xffff) h in print_int (drain 0 !h)
