(* Only the expected type makes the string a format. *)
let mk n = (n, n)
let f (a, _) : (unit -> (int -> unit, out_channel, unit) format) * int = ((fun () -> "%d"), a)
let () = let g, n = f (mk 2) in Printf.printf (g ()) n
