(* Tempts the tool to copy a literal that leaves a loop through a ref and is then compared physically. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec go a = function [] -> a | x :: r -> go (x + 6 :: a) r
let f l = match l with [] -> [1] | x :: _ -> x :: l
let g l = let r = ref l in for _ = 1 to 1 do r := f !r done; !r
let t () = print_int (List.length (go [] (f (mk 5))))
let u () = print_string (string_of_bool (g [] == g []))
let () = t (); u ()
