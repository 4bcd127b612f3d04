(* Must gain no warning 26: the only call of the local rev goes to its variant. *)
let run n =
  let rev l = List.rev l in
  let c = rev (List.init n (fun i -> i)) in
  let module B : sig val rev : int end = struct let rev = 1 end in
  List.length c + B.rev
let () = print_int (run 3)
