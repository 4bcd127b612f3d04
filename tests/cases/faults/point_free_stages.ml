(* A parameter's pattern may run before the last argument, and a float is boxed once. *)
let read a { contents = v } l = a :: v :: l
let staged = read 1
let push a l = a :: l
let later d = push (d +. 1.)
let odd = List.filter (fun n -> n land 1 = 1)

let () =
  let r = ref 1 in
  let k = staged r and h = later (float (Array.length Sys.argv)) in
  r := 3;
  List.iter print_int (odd (k []));
  print_string (string_of_bool (List.hd (h []) == List.hd (h [])))
