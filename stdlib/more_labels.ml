(* Stdlib.MoreLabels, beside what modules.ml has of it. *)

module Map = MoreLabels_Map
module Set = MoreLabels_Set
