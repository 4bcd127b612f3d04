(* B hides a type and its functions, which would leave their variants with no type. *)
module F (X : sig end) = struct
  type t = N | C of int * t
  let rec make n = if n = 0 then N else C (n, make (n - 1))
  let rec bump = function N -> N | C (x, r) -> C (x + 1, bump r)
end
module A = F (struct end)
let () = match A.bump (A.make 3) with A.C (x, _) -> print_int x | A.N -> ()
let () =
  let module B = struct include F (struct end) type t = int let make : t = 1 let bump = 2 end in
  print_int (B.make + B.bump)
