(* Ways in which the compiler makes a new name mean a pattern variable. *)
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r

(* `raise @@ e` is a raise to the compiler, so the tuple is never built and `a` is `x`, read from its cell where it is used. *)
let first n =
  let l = range 5 n in
  let a, k = match l with x :: _ -> (x, 1) | [] -> raise @@ Failure "empty" in
  let m = bump l in
  (m, a + k)
let () = print_int (snd (first (Sys.opaque_identity 9)))

(* After an unknown `open`, `raise` is still a raise to the compiler, so the tuple is never built and `a` is `x`. *)
module F (X : module type of struct let z = 1 end) = struct
open X
type t = N | C of int * t
let rec mk n = if n = 0 then N else C (n, mk (Stdlib.pred n))
let first n = match mk n with N -> (N, 0) | C (x, r) ->
  let a, k = if n > 0 then (x, z) else raise Exit in let m = C (0, r) in (m, a + k)
end
module M = F (struct let z = 1 end)
let () = print_int (snd (M.first 5))

(* The compiler drops the unused arm, so `a` is `x`, read from its cell where it is used. *)
let first n = match range 5 n with [] -> ([], 0) | x :: r ->
  let a = match[@warning "-11"] n with _ -> x | _ -> 0 in
  let m = 0 :: r in (m, a + 1)
let () = print_int (snd (first (Sys.opaque_identity 9)))

(* A cast is no code at all, so the tuple is never built and `a` is `x`, read from its cell where it is used. *)
let first n = match range 5 n with [] -> ([], 0) | x :: r ->
  let (a, k) : int * int = Obj.magic (x, 1) in
  let m = 0 :: r in (m, a + k)
let () = print_int (snd (first (Sys.opaque_identity 9)))

(* The tuple is never built, so `a` is `x`, though a pattern that unpacks a module is not understood. *)
module type S = sig val k : int end
let first n md = match range 5 n with [] -> ([], 0) | x :: r ->
  match x, md with a, (module M : S) -> let m = 0 :: r in (m, a + M.k)
let () = print_int (snd (first (Sys.opaque_identity 9) (module struct let k = 1 end)))

(* The other arm is a raise to the compiler, so the tuple is never built and `a` is `x`, read from its cell where it is used. *)
let f n = let l = range 5 n in
  let a, k = match l with x :: _ -> (x, 1) | [] -> Printexc.raise_with_backtrace Exit (Printexc.get_callstack 0) in
  let m = bump l in (m, a + k)
let () = print_int (snd (f (Sys.opaque_identity 9)))

(* The compiler merges equal arms, so the tuple is never built and `a` is `x`, read from its cell where it is used. *)
type t = A of int * int | B of int * int
let mk n = if n > 0 then A (n, n) else B (n, n)
let step = function A (_, b) -> A (0, b) | B (_, b) -> B (0, b)
let f n = let t = mk n in
  let a, k = match t with A (x, _) -> (x, 1) | B (x, _) -> (x, 1) in
  let u = step t in (u, a + k)
let () = print_int (snd (f (Sys.opaque_identity 5)))
