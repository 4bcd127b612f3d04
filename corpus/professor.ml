(* The professor game: lay square cards in a grid so that, wherever two cards touch, a jacket meets
   the trousers of the same colour. Cards can't be turned. Counts every solution on a square grid
   of the given side, at most 4, with a deck of sixteen. *)

type colour = Red | Green | Blue | Brown
type half = Jacket of colour | Trousers of colour
type card = { top : half; bottom : half; left : half; right : half }

let deck =
  let card top bottom left right =
    { top = Trousers top; bottom = Jacket bottom; left = Trousers left; right = Jacket right }
  in
  [ card Brown Red Brown Green; card Brown Green Green Blue; card Brown Green Blue Green;
    card Green Brown Brown Blue; card Blue Red Green Green; card Red Brown Green Green;
    card Green Blue Green Green; card Green Red Blue Blue; card Red Green Green Brown;
    card Blue Red Red Green; card Green Blue Green Red; card Red Brown Green Green;
    card Red Green Green Brown; card Green Green Red Green; card Red Brown Red Red;
    card Blue Green Green Red ]

let fits a b =
  match a, b with
  | Jacket x, Trousers y | Trousers x, Jacket y -> x = y
  | _ -> false

(* [laid] has the latest card first, and the grid fills row by row. *)
let can_lay side laid card =
  let count = List.length laid in
  (count mod side = 0 || fits (List.hd laid).right card.left)
  && (count < side || fits (List.nth laid (side - 1)).bottom card.top)

(* Tries each card of [untried] in the next place. [skipped] are the other cards in hand. *)
let rec solve side laid skipped untried solutions =
  if List.length laid = side * side then List.rev laid :: solutions
  else
    match untried with
    | [] -> solutions
    | card :: rest ->
        let solutions =
          if can_lay side laid card then solve side (card :: laid) [] (List.rev skipped @ rest) solutions
          else solutions
        in
        solve side laid (card :: skipped) rest solutions

let () =
  let side = int_of_string Sys.argv.(1) and repeat = int_of_string Sys.argv.(2) in
  for _ = 1 to repeat do
    let solutions = solve side [] [] deck [] in
    Printf.printf "%d %d\n" (List.length solutions) (Hashtbl.hash (List.map Hashtbl.hash solutions))
  done
