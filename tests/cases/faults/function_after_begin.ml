(* A `function` fails at the line of its `begin`. *)
[@@@warning "-8"]
let f n =
  let g k = begin
    function Some x -> x + n + k
  end in
  g 1 (Some 1) + g 2 None
let () = try print_int (f 1) with Match_failure (_, l, _) -> print_int l
