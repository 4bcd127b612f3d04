(* allocation at most 0.3: one [@tail_mod_cons] function calls another in an argument, where the compiler joins no loops. *)
let[@tail_mod_cons] rec from low high = if low > high then [] else low :: from (low + 1) high

let[@tail_mod_cons] rec without p = function
  | [] -> []
  | n :: rest -> if n mod p = 0 then without p rest else n :: without p rest

let[@tail_mod_cons] rec primes = function [] -> [] | p :: rest -> p :: primes (without p rest)

let () = print_int (List.fold_left ( + ) 0 (primes (from 2 5_000)))
