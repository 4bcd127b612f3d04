(* Comparisons for Array and String. *)

open Harness

let array () = note (Array.of_list (items ()))
let number () = float_of_int (below 100)
let text () = note (String.init (size ()) (fun _ -> "ab,".[below 3]))

let () =
  check Pairs.Array.to_list (fun f -> f (array ()));
  check Pairs.Array.to_list (fun f -> f (Array.of_list (list_of number)));
  check Pairs.Array.of_list (fun f -> f (items ()));
  check Pairs.Array.of_list (fun f -> f (list_of number));
  check Pairs.Array.init (fun f -> f (size () - 1) image);
  check Pairs.Array.map (fun f -> f image (array ()));
  check Pairs.Array.map (fun f -> f (callback1 number) (array ()));
  check Pairs.Array.mapi (fun f -> f image2 (array ()));
  check Pairs.Array.iter (fun f -> f visit (array ()));
  check Pairs.Array.iteri (fun f -> f visit2 (array ()));
  check Pairs.Array.fold_left (fun f -> f image2 (item ()) (array ()));
  check Pairs.Array.fold_right (fun f -> f image2 (array ()) (item ()));
  check Pairs.Array.exists (fun f -> f test (array ()));
  check Pairs.Array.for_all (fun f -> f test (array ()))

let () =
  check Pairs.String.split_on_char (fun f -> f ',' (text ()));
  check Pairs.String.iter (fun f -> f visit (text ()));
  check Pairs.String.iteri (fun f -> f visit2 (text ()));
  check Pairs.String.fold_left (fun f -> f image2 (item ()) (text ()));
  check Pairs.String.fold_right (fun f -> f image2 (text ()) (item ()));
  check Pairs.String.exists (fun f -> f test (text ()));
  check Pairs.String.for_all (fun f -> f test (text ()))
