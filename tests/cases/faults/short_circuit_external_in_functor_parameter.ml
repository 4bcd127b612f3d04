(* An `external` of "%sequand" in a parameter's signature is lazy, so `r` still holds `g`. *)
let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let pr l = List.iter (Printf.printf "%d ") l; print_newline ()
module F (X : sig external ( && ) : bool -> bool -> bool = "%sequand" end) = struct
  open X
  let () =
    let g = mk 2 in
    let r = ref g in
    ignore (false && (r := mk 3; true));
    pr (inc !r); pr g; pr (inc (mk 1))
end
module Z = F (Stdlib)
