(* The field goes from an integer to a string to a float, in a cell that is already old. *)
type 'a t = { value : 'a; count : int }
let make n = { value = n; count = n }
let spell t = { t with value = string_of_int t.value }
let measure t = { t with value = float (String.length t.value) }
let () =
  let t = make 1234 in
  Gc.full_major ();
  let t = spell t in
  Gc.full_major ();
  let t = measure t in
  Gc.full_major ();
  Printf.printf "%g %d\n" t.value t.count
