type t
val create : int -> t
val deposit : id:int -> amount:int -> t -> t
val total : t -> int
