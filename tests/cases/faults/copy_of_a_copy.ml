(* A callback gains a capture by lifting after its receiver was copied, and the copy is copied again. *)
module M : sig val bind : string -> (string -> string) -> string end = struct
  let bind name f = f (name ^ "!")
end

let send kind (count : int) =
  let call (prefix : string) (times : float) name = Printf.sprintf "%s %g %s %d" prefix times name count in
  M.bind "outer" (fun prefix ->
      let times = float (String.length prefix) in
      if kind then M.bind "a" (call prefix times) else M.bind "b" (call prefix times))

let () = print_endline (send true 1 ^ send false 2)
