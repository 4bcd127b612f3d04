include module type of Stdlib.List

val sum : int list -> int
