(* An operator has an unused case, whose warning is off only around it. *)
module Ops = struct
  [@@@warning "-11"]
  let ( >>= ) m f = match m with None -> None | Some x -> f x | _ -> None
end
open Ops
let g n m = m >>= fun v -> Some (v + n)
let () = print_int (Option.get (g 1 (Some 2)))
