(* A function with a weak type that is shadowed later leaves no variant in the signature. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let seen = ref []
let rec inc k = function [] -> seen := k; [] | x :: r -> (x + 1) :: inc k r
let () = List.iter print_int (inc [] (mk 3))
let seen = () and inc = ()
