(* allocation at most 0.10: a list that is printed now and then, by %a too *)
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let pp oc l = List.iter (Printf.fprintf oc "%d ") l
let () = let l = ref (List.init 1000 succ) in
 for i = 1 to 500 do l := bump !l; if i mod 250 = 0 then (print_endline (String.concat "," (List.map string_of_int !l)); Printf.printf "%a %d\n" pp !l (List.length !l)) done
