(* A GADT makes `X.t` an `int` in one arm only, so a comparison elsewhere may raise. *)
type _ ty = Int : int ty | Fn : (int -> int) ty
module F (X : sig type t val w : t ty end) = struct
  let go (k : X.t) l =
    (match X.w with Int -> print_int k | _ -> ());
    List.map (fun b -> print_string "g"; b) (List.map (fun x -> compare x k) l)
end
module M = F (struct type t = int -> int let w = Fn end)
let () = let f = Sys.opaque_identity (fun x -> x) in try ignore (Lazy.force (lazy (M.go f [f; succ]))) with Invalid_argument _ -> print_string "raised"
