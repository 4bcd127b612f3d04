(* `with module A = X` gives X's names to the aliases of A too, so `look` is the one that keeps its list. *)
let saved = Queue.create ()
module X = struct let look l = Queue.add l saved end
let look (_ : int list) = ()
let () = look []

module type T = sig
  module A : sig end
  module Inner : sig module B = A end
end

module W : T with module A = X = struct
  module A = X
  module Inner = struct module B = A end
end

let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let upto n = List.init n Fun.id
let show l = List.iter print_int l
let hidden l = let open W.Inner.B in look l

let () =
  let l = upto 4 in
  hidden l;
  show (bump l);
  Queue.iter show saved;
  show (bump (upto 3))
