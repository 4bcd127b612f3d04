(* allocation at most 0.35: [with] copies a mutable field around calls that write nothing. *)
type expr = { desc : desc; line : int; mutable size : int }
and desc = Lit of int | Plus of expr * expr

let rec build line = { desc = (if line = 0 then Lit 1 else Plus (build (line - 1), build (line - 1))); line; size = 0 }
let rec measure e = e.size <- (match e.desc with Lit n -> n | Plus (a, b) -> measure a; measure b; a.size + b.size)

let rec rewrite e =
  match e.desc with
  | Lit n -> { e with desc = Lit ((n + e.line + 1) mod 10) }
  | Plus (a, b) -> { e with desc = Plus (rewrite b, rewrite a) }

let rec again n e = measure e; if n = 0 then e.size else again (n - 1) (rewrite e)
let () = print_int (again 200 (build 11))
