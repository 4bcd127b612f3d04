(* Neither a let+ that gives a function, nor an and+ that takes one argument, may gain a warning. *)
module Reader = struct
  let ( let+ ) m f s = f (m s)
  let ( and+ ) a b s = (a s, b s)
  let get k s = s + k
  let sum k = let+ a = get 1 and+ b = get k in a + b + k
end

let ( let+ ) x f = f x
let ( and+ ) _ = failwith "none"
let sum x k = let+ a = x and+ b = k in a + b + k
let () = print_int (Reader.sum 1 2); try print_int (sum 1 2) with Failure s -> print_string s
