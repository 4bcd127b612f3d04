(* Must still compile: B hides a type and the functions on it, which it included after an unknown open. *)
module F (X : sig end) = struct type t = N | C of int * t let rec mk n = if n = 0 then N else C (n, mk (n-1)) let rec inc = function N -> N | C (x,r) -> C (x+1, inc r) let h = function N -> 0 | C (x,_) -> x let z = h (inc (mk 2)) end
module B = struct open! Unix include F (struct end) let mk = () let inc = () let h = () type t = int end
let () = print_int B.z

