(* A GADT makes `X.t` an `int` in one arm only. *)
type _ ty = Int : int ty | Str : string ty
module F (X : sig type t val w : t ty val next : t -> t val show : t -> unit end) = struct
  let rec step acc (l : X.t list) = match l with
    | [] -> acc
    | x :: r ->
      (match X.w with Int -> print_int x | _ -> ());
      let y = if r = [] then x else X.next x in
      step (y :: acc) r
  let rec make n x = if n = 0 then [] else x :: make (n - 1) x
  let go x =
    let l = make 5 x in
    Gc.minor ();
    let l = step [] l in
    Gc.minor ();
    ignore (Sys.opaque_identity (List.init 1000 float));
    List.iter X.show l
end
module S = F (struct type t = string let w = Str let next s = s ^ "!" let show = print_endline end)
let () = (Sys.opaque_identity S.go) (Lazy.force (lazy "a"))
