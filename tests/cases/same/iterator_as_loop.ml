(* An iterator's function runs many times, over a list that a ref may also hold. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let () =
  let r = ref (range 1 3) in
  List.iter (fun x -> r := x :: bump !r) !r;
  show !r;
  let outer = range 1 3 and r = ref (range 0 0) in
  range 1 3 |> List.iter (fun _ -> r := bump outer; show !r);
  let rows = [ range 1 2; range 3 4 ] and r = ref (range 0 0) in
  List.iter (fun row -> r := row; r := bump !r) rows;
  List.iter show rows;
  let r = ref (range 1 3) in
  (try List.iter (fun x -> let next = bump !r in if x = 3 then raise Exit; r := next) (range 1 5) with Exit -> ());
  show !r;
  let r = ref (range 1 3) in
  Array.iter (fun _ -> r := bump !r) [| 1; 2 |];
  show !r
