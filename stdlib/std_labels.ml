(* Stdlib.StdLabels, beside what modules.ml has of it. *)

module List = ListLabels
