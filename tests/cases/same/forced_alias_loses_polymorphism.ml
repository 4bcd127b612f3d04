(* A polymorphic alias can't be bound again by let. *)
type 'a t = A of ('a -> 'a) | B of int
let n = function A _ -> 0 | B k -> k
let f l = match l with
  | (B _ as e) :: r -> let l = A succ :: r in let a = n e in let b = (match e with A g -> String.length (g "") | B k -> k) in let c = (match e with A g -> g 1 | B k -> k) in a + b + c + List.length l
  | _ -> 0
let () = print_int (f [B (Array.length Sys.argv)])
