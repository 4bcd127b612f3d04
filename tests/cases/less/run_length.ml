(* allocation at most 0.40 with --goal memory: a pair at the head of an accumulator *)
let encode l =
  let rec go acc = function
    | [] -> List.rev acc
    | x :: rest ->
      (match acc with
       | (y, n) :: acc when x = y -> go ((y, n + 1) :: acc) rest
       | _ -> go ((x, 1) :: acc) rest)
  in
  go [] l
let () = print_int (List.length (encode (List.init 200_000 (fun i -> i / 10))))
