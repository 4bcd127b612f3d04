(* Loops that look like a plain reversal. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let show l = print_endline (String.concat " " (List.map string_of_int l))

(* A reversal may return its items at another type than it took them. *)
type 'p l = Nil | Cons of int * 'p l
let rec mk n = if n = 0 then Nil else Cons (n, mk (n - 1))
let rec rev l acc = match l with Nil -> acc | Cons (x, r) -> rev r (Cons (x, acc))
let rec pr = function Nil -> () | Cons (x, r) -> print_int x; pr r
type up = Up type down = Down
let flip (l : up l) : down l = rev l Nil
let () = pr (flip (mk 9)); ignore (Up, Down)

(* The accumulator of a reversal is named by an operator. *)
let rec rev l ( + ) = match l with x :: r -> rev r (x :: ( + )) | [] -> ( + )
let () = show (rev (range 1 9) [])

(* Two applications of a functor give one known closure, so swapping them looks like passing them on. *)
module F (X : sig val n : int end) = struct let get () = X.n end
module A = F (struct let n = 1 end)
module B = F (struct let n = 2 end)
let rec rev f g l acc = match l with [] -> (f (), acc) | x :: r -> rev g f r (x :: acc)
let () = let n, l = rev A.get B.get (range 1 4) [] in show (n :: l)
