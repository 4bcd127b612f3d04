(* An alias of a private constructor keeps the matched type, so A is of type a and the output must compile. *)
type a = Z of int * int | A of int * int
type b = A of int * int
module P : sig type 'x t = private N | S of 'x val n : a t val put : 'x t -> 'x -> 'x end =
  struct type 'x t = N | S of 'x let n = N let put _ x = x end
let f p = match p with (x, y) -> match P.n with P.N as n -> Hashtbl.hash (P.put n (A (y, x))) | P.S _ -> 0
let pair n = (n, n + 1)
let () = print_int (f (pair 1))
