(* `a.(i) <- v` runs whichever `Array.set` is in scope. The first here is Stdlib's, and the second reads the list later. *)
let rec upto i n = if i > n then [] else i :: upto (i + 1) n
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r

module Plain = struct
  open StdLabels

  let run () =
    let last = Array.make 1 0 and l = upto 1 4 in
    last.(0) <- List.length l;
    List.iter (bump l) ~f:print_int
end

module Own = struct
  module S = Set.Make (Int)

  let saved = ref S.empty

  module Array = struct
    include Array

    let set a i v = saved := get a i; set a i v
  end

  let run () =
    let slots = Stdlib.Array.make 1 S.empty in
    for n = 1 to 6 do slots.(0) <- S.add n slots.(0) done;
    S.iter print_int !saved
end

let () = Plain.run (); Own.run ()
