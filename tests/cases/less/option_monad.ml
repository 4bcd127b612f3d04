(* allocation at most 0.35: a chain of binding operators, whose continuations capture what came before. *)
let ( let* ) o f = match o with None -> None | Some x -> f x
let ( >>= ) r f = match r with Ok x -> f x | Error e -> Error e
let table = Array.init 64 (fun i -> if i mod 9 = 0 then None else Some (i * i))
let checked = Array.init 64 (fun i -> if i mod 11 = 0 then Error "none" else Ok i)
let find i = table.(i land 63)
let check i = checked.(i land 63)

let sum i j =
  let* a = find i in
  let* b = find (a + j) in
  let* c = find (a + b + i) in
  Some (a + b + c)

let product i j = check i >>= fun a -> check (a + j) >>= fun b -> check (b + i) >>= fun c -> check (a * b * c)

let () =
  let total = ref 0 in
  for i = 1 to 200_000 do
    total := !total + Option.value (sum i 3) ~default:0 + Result.value (product i 5) ~default:0
  done;
  Printf.printf "%d\n" !total
