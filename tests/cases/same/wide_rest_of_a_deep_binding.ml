(* Written out, this `let*` would spill its products into every frame of the recursion. *)
let ( let* ) o f = match o with None -> None | Some x -> f x

let rec walk = function
  | [] -> Some (1, 2, 3, 4, 5, 6)
  | _ :: rest ->
    let* a, b, c, d, e, f = walk rest in
    let g = a * b and h = b * c and i = c * d and j = d * e and k = e * f and l = f * a in
    let m = a * c and n = b * d and o = c * e and p = d * f and q = e * a and r = f * b in
    Some (g + h + a, i + j + b, k + l + c, m + n + d, o + p + e, q + r + f)

let rec count = function [] -> Some 0 | _ :: rest -> let* n = count rest in Some (n + 1)

let () =
  let long = List.init (if Sys.backend_type = Native then 300_000 else 50_000) Fun.id in
  Option.iter (fun (a, _, _, _, _, f) -> print_int (a lxor f)) (walk long);
  Option.iter print_int (count long)
