(* A doc comment after a copied function must stay attached: no warning 50. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r (** doc *) ;;
List.iter print_int (inc (mk 3))
