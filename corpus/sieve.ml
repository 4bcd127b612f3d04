(* The primes up to a bound, by the sieve of Eratosthenes on lists. *)

let rec interval low high = if low > high then [] else low :: interval (low + 1) high

let rec remove_multiples p = function
  | [] -> []
  | n :: rest -> if n mod p = 0 then remove_multiples p rest else n :: remove_multiples p rest

let rec sieve bound = function
  | [] -> []
  | p :: rest -> if p * p > bound then p :: rest else p :: sieve bound (remove_multiples p rest)

let rec checksum acc = function
  | [] -> acc
  | x :: rest -> checksum ((acc * 31 + x) land 0xffffff) rest

let () =
  let size = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    Printf.printf "%d\n" (checksum 0 (sieve size (interval 2 size)))
  done
