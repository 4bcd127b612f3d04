(* The functor's body can't see that its argument keeps what it is given. *)
let show l = print_endline (String.concat " " (List.map string_of_int l))
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> x + 1 :: bump r
module Logged (Log : sig val note : int list -> unit end) = struct
  let run l = Log.note l; bump (bump l)
end
let last = ref []
module M = Logged (struct let note l = last := l end)
let () = show (M.run (range 1 3)); show !last
