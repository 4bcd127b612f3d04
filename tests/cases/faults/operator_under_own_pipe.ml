(* A pipe is the only use of an `open`. *)
module Ops = struct external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply" end
let bind m f = match m with None -> None | Some x -> f x
let g n m = let open Ops in bind m @@ fun v -> Some (v + n)
let () = print_int (Option.get (g 1 (Some 2)))
