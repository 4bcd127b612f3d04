(* The t that the signature shadows is a string, whatever the implementation calls t. *)
module type Show = sig type t = string val show : int -> t end
module Id : sig include Show type t = int end = struct
  type t = int
  let show = string_of_int
end
let pair n = (Id.show n, n)
let step (_, n) = (Id.show (n + 1), n + 1)
let () =
  let p = pair (Sys.opaque_identity 1) in
  Gc.minor ();
  let (s, _) = let q = step p in Gc.minor (); q in
  for i = 1 to 200_000 do ignore (Sys.opaque_identity (string_of_int i)) done;
  Printf.printf "%s\n" s
