let rec upto i n = if i > n then [] else i :: upto (i + 1) n

(* It keeps its argument, as the function that it hides does not. *)
let kept : int list ref = ref []
module List = struct include List let rev l = kept := l; rev l end
