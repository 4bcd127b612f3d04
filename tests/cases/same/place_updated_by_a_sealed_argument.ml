(* The functor calls `hash`, though the signature around it is not known. *)
module S = Set.Make (Int)

let seen = ref S.empty
let note x = seen := S.add x !seen

module Table = Hashtbl.Make ((
  struct
    type t = int
    let equal = Int.equal
    let hash x = note 9; x
  end : Hashtbl.HashedType with type t = int))

let () =
  let table = Table.create 3 in
  List.iter note [ 2; 1; 3 ];
  S.iter (fun x -> print_int x; Table.replace table x ()) !seen
