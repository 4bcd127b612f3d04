(* A recursive module is not followed, and through it `land` names a function that updates the place. *)
module S = Set.Make (Int)

let seen = ref S.empty
let note x = seen := S.add x !seen

module Plain = struct
  let ( land ) a b = note (a + b)
end

module rec Hidden : sig val ( land ) : int -> int -> unit end = Plain

let () =
  for x = 1 to 5 do note x done;
  S.iter (fun x -> print_int x; Hidden.( land ) x 10) !seen
