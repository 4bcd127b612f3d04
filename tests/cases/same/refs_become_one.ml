(* After one round both refs hold the same list. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
let () =
  let a = ref (range 1 2) and b = ref (range 3 4) in
  for _ = 1 to 3 do
    let next = bump !a in
    a := !b;
    show next
  done;
  show !b;
  show (bump (range 1 2))
