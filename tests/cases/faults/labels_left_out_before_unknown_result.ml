let rec range n = if n = 0 then [] else n :: range (n - 1)
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let show l = List.iter print_int l; print_newline ()
let saved = ref []
(* Its result is a type variable, so `f l` gives `l` to that result and still waits for `~a`. *)
let f ~a = show (bump a); Obj.magic (fun l -> saved := l; 0)
let () =
  let l = range 2 in
  let g = f l in
  print_int (g ~a:(range 3));
  show (bump l);
  show !saved;
  show (bump (range 4))
