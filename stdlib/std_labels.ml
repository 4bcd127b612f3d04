(* Stdlib.StdLabels, beside what modules.ml has of it. *)

module Array = ArrayLabels
module List = ListLabels
module String = StringLabels
