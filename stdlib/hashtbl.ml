(* Stdlib.Hashtbl *)

[@@@others
  "HashedType Make MakeSeeded S SeededHashedType SeededS bucket_histogram is_randomized
   max_bucket_length num_bindings num_buckets randomize rebuild statistics stats"]

type ('a, 'b) t

external create : ?random:bool -> int -> ('a, 'b) t = "reads"
external clear : ('a, 'b) t -> unit = "reads"
external reset : ('a, 'b) t -> unit = "reads"
external length : ('a, 'b) t -> int = "reads"
external mem : ('a, 'b) t -> 'a -> bool = "reads"
external remove : ('a, 'b) t -> 'a -> unit = "reads"
external hash : 'a -> int = "reads"
external seeded_hash : int -> 'a -> int = "reads"
external hash_param : int -> int -> 'a -> int = "reads"
external seeded_hash_param : int -> int -> int -> 'a -> int = "reads"

external add : ('a, 'b) t -> 'a -> 'b -> unit = "keeps"
external replace : ('a, 'b) t -> 'a -> 'b -> unit = "keeps"
external find : ('a, 'b) t -> 'a -> 'b = "keeps"
external find_opt : ('a, 'b) t -> 'a -> 'b option = "keeps"
external find_all : ('a, 'b) t -> 'a -> 'b list = "keeps"
external copy : ('a, 'b) t -> ('a, 'b) t = "keeps"
external iter : ('a -> 'b -> unit) -> ('a, 'b) t -> unit = "keeps"
external fold : ('a -> 'b -> 'acc -> 'acc) -> ('a, 'b) t -> 'acc -> 'acc = "keeps"
external filter_map_inplace : ('a -> 'b -> 'b option) -> ('a, 'b) t -> unit = "keeps"
external to_seq : ('a, 'b) t -> ('a * 'b) Seq.t = "keeps"
external to_seq_keys : ('a, _) t -> 'a Seq.t = "keeps"
external to_seq_values : (_, 'b) t -> 'b Seq.t = "keeps"
external add_seq : ('a, 'b) t -> ('a * 'b) Seq.t -> unit = "keeps"
external replace_seq : ('a, 'b) t -> ('a * 'b) Seq.t -> unit = "keeps"
external of_seq : ('a * 'b) Seq.t -> ('a, 'b) t = "keeps"
