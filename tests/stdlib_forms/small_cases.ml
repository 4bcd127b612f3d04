(* Comparisons for Stdlib's top level, Fun, Option and Result. *)

open Harness

let option () = note (if below 3 = 0 then None else Some (item ()))
let result_of make = note (if below 2 = 0 then Ok (make ()) else Error (item ()))
let result () = result_of item
let number () = note [| 0.; -0.; 1.; nan |].(below 4)

let () =
  check Pairs.Top.fst (fun f -> f (note (item (), item ())));
  check Pairs.Top.snd (fun f -> f (note (item (), item ())));
  check Pairs.Top.min (fun f -> let a = item () in f a (among [ a ]));
  check Pairs.Top.max (fun f -> let a = item () in f a (among [ a ]));
  check Pairs.Top.min (fun f -> f (number ()) (number ()));
  check Pairs.Top.max (fun f -> f (number ()) (number ()));
  check ~looped:true Pairs.Top.( @ ) (fun f -> f (items ()) (items ()))

let () =
  check Pairs.Fun.id (fun f -> f (item ()));
  check Pairs.Fun.const (fun f -> f (item ()) (item ()));
  check Pairs.Fun.flip (fun f -> f image2 (item ()) (item ()));
  check Pairs.Fun.negate (fun f -> f test (item ()))

let () =
  check Pairs.Option.none (fun f -> f);
  check Pairs.Option.some (fun f -> f (item ()));
  check Pairs.Option.is_none (fun f -> f (option ()));
  check Pairs.Option.is_some (fun f -> f (option ()));
  check Pairs.Option.get (fun f -> f (option ()));
  check Pairs.Option.to_list (fun f -> f (option ()));
  check Pairs.Option.value (fun f -> f (option ()) ~default:(item ()));
  check Pairs.Option.join (fun f -> f (maybe option));
  check Pairs.Option.bind (fun f -> f (option ()) maybe_image);
  check Pairs.Option.map (fun f -> f image (option ()));
  check Pairs.Option.iter (fun f -> f visit (option ()));
  check Pairs.Option.fold (fun f -> f ~none:(item ()) ~some:image (option ()));
  check Pairs.Option.to_result (fun f -> f ~none:(item ()) (option ()));
  check Pairs.Option.equal (fun f -> f test2 (option ()) (option ()));
  check Pairs.Option.compare (fun f -> f any_sign (option ()) (option ()))

let () =
  check Pairs.Result.ok (fun f -> f (item ()));
  check Pairs.Result.error (fun f -> f (item ()));
  check Pairs.Result.is_ok (fun f -> f (result ()));
  check Pairs.Result.is_error (fun f -> f (result ()));
  check Pairs.Result.get_ok (fun f -> f (result ()));
  check Pairs.Result.get_error (fun f -> f (result ()));
  check Pairs.Result.to_option (fun f -> f (result ()));
  check Pairs.Result.to_list (fun f -> f (result ()));
  check Pairs.Result.value (fun f -> f (result ()) ~default:(item ()));
  check Pairs.Result.join (fun f -> f (result_of result));
  check Pairs.Result.bind (fun f -> f (result ()) (callback1 result));
  check Pairs.Result.map (fun f -> f image (result ()));
  check Pairs.Result.map_error (fun f -> f image (result ()));
  check Pairs.Result.iter (fun f -> f visit (result ()));
  check Pairs.Result.iter_error (fun f -> f visit (result ()));
  check Pairs.Result.fold (fun f -> f ~ok:(image2 `Ok) ~error:(image2 `Error) (result ()));
  check Pairs.Result.equal (fun f ->
      f ~ok:test2 ~error:(callback3 flip `Error) (result ()) (result ()));
  check Pairs.Result.compare (fun f -> f ~ok:any_sign ~error:Item.compare (result ()) (result ()))
