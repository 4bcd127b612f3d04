(* The modules of Stdlib that are only described. Each sees the ones above it. *)

module Either = struct
  [@@@others "get_left get_right retract"]

  type ('a, 'b) t = Left of 'a | Right of 'b

  external is_left : ('a, 'b) t -> bool = "reads"
  external is_right : ('a, 'b) t -> bool = "reads"
  external left : 'a -> ('a, 'b) t = "keeps"
  external right : 'b -> ('a, 'b) t = "keeps"
  external find_left : ('a, 'b) t -> 'a option = "keeps"
  external find_right : ('a, 'b) t -> 'b option = "keeps"
  external map_left : ('a1 -> 'a2) -> ('a1, 'b) t -> ('a2, 'b) t = "keeps"
  external map_right : ('b1 -> 'b2) -> ('a, 'b1) t -> ('a, 'b2) t = "keeps"
  external map : left:('a1 -> 'a2) -> right:('b1 -> 'b2) -> ('a1, 'b1) t -> ('a2, 'b2) t = "keeps"
  external fold : left:('a -> 'c) -> right:('b -> 'c) -> ('a, 'b) t -> 'c = "keeps"
  external iter : left:('a -> unit) -> right:('b -> unit) -> ('a, 'b) t -> unit = "keeps"
  external for_all : left:('a -> bool) -> right:('b -> bool) -> ('a, 'b) t -> bool = "keeps"
  external equal :
    left:('a -> 'a -> bool) -> right:('b -> 'b -> bool) -> ('a, 'b) t -> ('a, 'b) t -> bool
    = "keeps"
  external compare :
    left:('a -> 'a -> int) -> right:('b -> 'b -> int) -> ('a, 'b) t -> ('a, 'b) t -> int = "keeps"
end

module Seq = struct
  [@@@others
    "Forced_twice compare concat concat_map cycle drop drop_while equal exists exists2 filteri find
     find_index find_map find_mapi fold_left2 fold_lefti for_all for_all2 forever group interleave
     ints is_empty iter2 iterate iteri length map2 map_product mapi memoize of_dispenser once
     partition partition_map product repeat scan singleton sorted_merge split take_while
     to_dispenser transpose uncons unzip zip"]

  type 'a t = unit -> 'a node
  and 'a node = Nil | Cons of 'a * 'a t

  external empty : 'a t = "keeps"
  external return : 'a -> 'a t = "keeps"
  external cons : 'a -> 'a t -> 'a t = "keeps"
  external append : 'a t -> 'a t -> 'a t = "keeps"
  external map : ('a -> 'b) -> 'a t -> 'b t = "keeps"
  external filter : ('a -> bool) -> 'a t -> 'a t = "keeps"
  external filter_map : ('a -> 'b option) -> 'a t -> 'b t = "keeps"
  external flat_map : ('a -> 'b t) -> 'a t -> 'b t = "keeps"
  external fold_left : ('acc -> 'a -> 'acc) -> 'acc -> 'a t -> 'acc = "keeps"
  external iter : ('a -> unit) -> 'a t -> unit = "keeps"
  external unfold : ('b -> ('a * 'b) option) -> 'b -> 'a t = "keeps"
  external init : int -> (int -> 'a) -> 'a t = "keeps" [@@since "4.14"]
  external take : int -> 'a t -> 'a t = "keeps" [@@since "4.14"]
end

module Uchar = struct
  [@@@others
    "bom max max_utf_8_decode_length min pred rep seeded_hash succ unsafe_of_int unsafe_to_char
     utf_16_byte_length utf_8_byte_length utf_8_decode_length_of_byte utf_decode utf_decode_invalid
     utf_decode_is_valid utf_decode_length utf_decode_uchar"]

  type t

  external is_valid : int -> bool = "reads"
  external of_int : int -> t = "reads"
  external to_int : t -> int = "reads"
  external is_char : t -> bool = "reads"
  external of_char : char -> t = "reads"
  external to_char : t -> char = "reads"
  external equal : t -> t -> bool = "reads"
  external compare : t -> t -> int = "reads"
  external hash : t -> int = "reads"
end

module Unit = struct
  [@@@others ""]

  type t = unit = ()

  external equal : t -> t -> bool = "reads"
  external compare : t -> t -> int = "reads"
  external to_string : t -> string = "reads"
end

module Bool = struct
  [@@@others "logand logor logxor"]

  type t = bool = false | true

  external ( && ) : bool -> bool -> bool = "and"
  external ( || ) : bool -> bool -> bool = "or"
  external not : bool -> bool = "reads"
  external equal : bool -> bool -> bool = "reads"
  external compare : bool -> bool -> int = "reads"
  external to_int : bool -> int = "reads"
  external to_float : bool -> float = "reads"
  external to_string : bool -> string = "reads"
  external seeded_hash : int -> bool -> int = "reads" [@@since "5.1"]
  external hash : bool -> int = "reads" [@@since "5.1"]
end

module Int = struct
  [@@@others ""]

  type t = int

  external zero : int = "reads"
  external one : int = "reads"
  external minus_one : int = "reads"
  external neg : int -> int = "reads"
  external add : int -> int -> int = "reads"
  external sub : int -> int -> int = "reads"
  external mul : int -> int -> int = "reads"
  external div : int -> int -> int = "reads"
  external rem : int -> int -> int = "reads"
  external succ : int -> int = "reads"
  external pred : int -> int = "reads"
  external abs : int -> int = "reads"
  external max_int : int = "reads"
  external min_int : int = "reads"
  external logand : int -> int -> int = "reads"
  external logor : int -> int -> int = "reads"
  external logxor : int -> int -> int = "reads"
  external lognot : int -> int = "reads"
  external shift_left : int -> int -> int = "reads"
  external shift_right : int -> int -> int = "reads"
  external shift_right_logical : int -> int -> int = "reads"
  external equal : int -> int -> bool = "reads"
  external compare : int -> int -> int = "reads"
  external min : int -> int -> int = "reads"
  external max : int -> int -> int = "reads"
  external to_float : int -> float = "reads"
  external of_float : float -> int = "reads"
  external to_string : int -> string = "reads"
  external seeded_hash : int -> int -> int = "reads" [@@since "5.1"]
  external hash : int -> int = "reads" [@@since "5.1"]
end

module Char = struct
  [@@@others "Ascii lowercase uppercase"]

  type t = char

  external code : char -> int = "reads"
  external chr : int -> char = "reads"
  external escaped : char -> string = "reads"
  external lowercase_ascii : char -> char = "reads"
  external uppercase_ascii : char -> char = "reads"
  external compare : t -> t -> int = "reads"
  external equal : t -> t -> bool = "reads"
  external seeded_hash : int -> t -> int = "reads" [@@since "5.1"]
  external hash : t -> int = "reads" [@@since "5.1"]
  external unsafe_chr : int -> char = "reads"
end

module Float = struct
  [@@@others "Array ArrayLabels FP_infinite FP_nan FP_normal FP_subnormal FP_zero fpclass"]

  type t = float

  external zero : float = "reads"
  external one : float = "reads"
  external minus_one : float = "reads"
  external neg : float -> float = "reads"
  external add : float -> float -> float = "reads"
  external sub : float -> float -> float = "reads"
  external mul : float -> float -> float = "reads"
  external div : float -> float -> float = "reads"
  external fma : float -> float -> float -> float = "reads"
  external rem : float -> float -> float = "reads"
  external succ : float -> float = "reads"
  external pred : float -> float = "reads"
  external abs : float -> float = "reads"
  external infinity : float = "reads"
  external neg_infinity : float = "reads"
  external nan : float = "reads"
  external signaling_nan : float = "reads" [@@since "5.1"]
  external quiet_nan : float = "reads" [@@since "5.1"]
  external pi : float = "reads"
  external max_float : float = "reads"
  external min_float : float = "reads"
  external epsilon : float = "reads"
  external is_finite : float -> bool = "reads"
  external is_infinite : float -> bool = "reads"
  external is_nan : float -> bool = "reads"
  external is_integer : float -> bool = "reads"
  external of_int : int -> float = "reads"
  external to_int : float -> int = "reads"
  external of_string : string -> float = "reads"
  external of_string_opt : string -> float option = "reads"
  external to_string : float -> string = "reads"
  external classify_float : float -> _ = "keeps"
  external pow : float -> float -> float = "reads"
  external sqrt : float -> float = "reads"
  external cbrt : float -> float = "reads"
  external exp : float -> float = "reads"
  external exp2 : float -> float = "reads"
  external log : float -> float = "reads"
  external log10 : float -> float = "reads"
  external log2 : float -> float = "reads"
  external expm1 : float -> float = "reads"
  external log1p : float -> float = "reads"
  external cos : float -> float = "reads"
  external sin : float -> float = "reads"
  external tan : float -> float = "reads"
  external acos : float -> float = "reads"
  external asin : float -> float = "reads"
  external atan : float -> float = "reads"
  external atan2 : float -> float -> float = "reads"
  external hypot : float -> float -> float = "reads"
  external cosh : float -> float = "reads"
  external sinh : float -> float = "reads"
  external tanh : float -> float = "reads"
  external acosh : float -> float = "reads"
  external asinh : float -> float = "reads"
  external atanh : float -> float = "reads"
  external erf : float -> float = "reads"
  external erfc : float -> float = "reads"
  external trunc : float -> float = "reads"
  external round : float -> float = "reads"
  external ceil : float -> float = "reads"
  external floor : float -> float = "reads"
  external next_after : float -> float -> float = "reads"
  external copy_sign : float -> float -> float = "reads"
  external sign_bit : float -> bool = "reads"
  external frexp : float -> float * int = "reads"
  external ldexp : float -> int -> float = "reads"
  external modf : float -> float * float = "reads"
  external compare : t -> t -> int = "reads"
  external equal : t -> t -> bool = "reads"
  external min : t -> t -> t = "reads"
  external max : float -> float -> float = "reads"
  external min_max : float -> float -> float * float = "reads"
  external min_num : t -> t -> t = "reads"
  external max_num : t -> t -> t = "reads"
  external min_max_num : float -> float -> float * float = "reads"
  external seeded_hash : int -> t -> int = "reads" [@@since "5.1"]
  external hash : t -> int = "reads"
end

module Int32 = struct
  [@@@others "format"]

  type t = int32

  external zero : int32 = "reads"
  external one : int32 = "reads"
  external minus_one : int32 = "reads"
  external neg : int32 -> int32 = "reads"
  external add : int32 -> int32 -> int32 = "reads"
  external sub : int32 -> int32 -> int32 = "reads"
  external mul : int32 -> int32 -> int32 = "reads"
  external div : int32 -> int32 -> int32 = "reads"
  external unsigned_div : int32 -> int32 -> int32 = "reads"
  external rem : int32 -> int32 -> int32 = "reads"
  external unsigned_rem : int32 -> int32 -> int32 = "reads"
  external succ : int32 -> int32 = "reads"
  external pred : int32 -> int32 = "reads"
  external abs : int32 -> int32 = "reads"
  external max_int : int32 = "reads"
  external min_int : int32 = "reads"
  external logand : int32 -> int32 -> int32 = "reads"
  external logor : int32 -> int32 -> int32 = "reads"
  external logxor : int32 -> int32 -> int32 = "reads"
  external lognot : int32 -> int32 = "reads"
  external shift_left : int32 -> int -> int32 = "reads"
  external shift_right : int32 -> int -> int32 = "reads"
  external shift_right_logical : int32 -> int -> int32 = "reads"
  external of_int : int -> int32 = "reads"
  external to_int : int32 -> int = "reads"
  external unsigned_to_int : int32 -> int option = "reads"
  external of_float : float -> int32 = "reads"
  external to_float : int32 -> float = "reads"
  external of_string : string -> int32 = "reads"
  external of_string_opt : string -> int32 option = "reads"
  external to_string : int32 -> string = "reads"
  external bits_of_float : float -> int32 = "reads"
  external float_of_bits : int32 -> float = "reads"
  external compare : t -> t -> int = "reads"
  external unsigned_compare : t -> t -> int = "reads"
  external equal : t -> t -> bool = "reads"
  external min : t -> t -> t = "reads"
  external max : t -> t -> t = "reads"
  external seeded_hash : int -> t -> int = "reads" [@@since "5.1"]
  external hash : t -> int = "reads" [@@since "5.1"]
end

module Int64 = struct
  [@@@others "format"]

  type t = int64

  external zero : int64 = "reads"
  external one : int64 = "reads"
  external minus_one : int64 = "reads"
  external neg : int64 -> int64 = "reads"
  external add : int64 -> int64 -> int64 = "reads"
  external sub : int64 -> int64 -> int64 = "reads"
  external mul : int64 -> int64 -> int64 = "reads"
  external div : int64 -> int64 -> int64 = "reads"
  external unsigned_div : int64 -> int64 -> int64 = "reads"
  external rem : int64 -> int64 -> int64 = "reads"
  external unsigned_rem : int64 -> int64 -> int64 = "reads"
  external succ : int64 -> int64 = "reads"
  external pred : int64 -> int64 = "reads"
  external abs : int64 -> int64 = "reads"
  external max_int : int64 = "reads"
  external min_int : int64 = "reads"
  external logand : int64 -> int64 -> int64 = "reads"
  external logor : int64 -> int64 -> int64 = "reads"
  external logxor : int64 -> int64 -> int64 = "reads"
  external lognot : int64 -> int64 = "reads"
  external shift_left : int64 -> int -> int64 = "reads"
  external shift_right : int64 -> int -> int64 = "reads"
  external shift_right_logical : int64 -> int -> int64 = "reads"
  external of_int : int -> int64 = "reads"
  external to_int : int64 -> int = "reads"
  external unsigned_to_int : int64 -> int option = "reads"
  external of_float : float -> int64 = "reads"
  external to_float : int64 -> float = "reads"
  external of_int32 : int32 -> int64 = "reads"
  external to_int32 : int64 -> int32 = "reads"
  external of_nativeint : nativeint -> int64 = "reads"
  external to_nativeint : int64 -> nativeint = "reads"
  external of_string : string -> int64 = "reads"
  external of_string_opt : string -> int64 option = "reads"
  external to_string : int64 -> string = "reads"
  external bits_of_float : float -> int64 = "reads"
  external float_of_bits : int64 -> float = "reads"
  external compare : t -> t -> int = "reads"
  external unsigned_compare : t -> t -> int = "reads"
  external equal : t -> t -> bool = "reads"
  external min : t -> t -> t = "reads"
  external max : t -> t -> t = "reads"
  external seeded_hash : int -> t -> int = "reads" [@@since "5.1"]
  external hash : t -> int = "reads" [@@since "5.1"]
end

module Nativeint = struct
  [@@@others
    "abs add div format hash logand lognot logor logxor max max_int min min_int minus_one mul neg
     of_float of_int32 of_string of_string_opt pred rem seeded_hash shift_left shift_right
     shift_right_logical size sub succ to_float to_int32 unsigned_compare unsigned_div unsigned_rem
     unsigned_to_int"]

  type t = nativeint

  external zero : nativeint = "reads"
  external one : nativeint = "reads"
  external of_int : int -> nativeint = "reads"
  external to_int : nativeint -> int = "reads"
  external to_string : nativeint -> string = "reads"
  external compare : t -> t -> int = "reads"
  external equal : t -> t -> bool = "reads"
end

module Bytes = struct
  [@@@others
    "capitalize get_int16_be get_int16_le get_int16_ne get_int32_be get_int32_le get_int32_ne
     get_int64_be get_int64_le get_int64_ne get_uint16_be get_uint16_le get_uint16_ne
     get_utf_16be_uchar get_utf_16le_uchar get_utf_8_uchar is_valid_utf_16be is_valid_utf_16le
     is_valid_utf_8 lowercase set_int16_be set_int16_le set_int16_ne set_int32_be set_int32_le
     set_int32_ne set_int64_be set_int64_le set_int64_ne set_uint16_be set_uint16_le set_uint16_ne
     set_utf_16be_uchar set_utf_16le_uchar set_utf_8_uchar uncapitalize unsafe_escape uppercase"]

  type t = bytes

  external length : bytes -> int = "reads"
  external get : bytes -> int -> char = "reads"
  external set : bytes -> int -> char -> unit = "reads"
  external create : int -> bytes = "reads"
  external make : int -> char -> bytes = "reads"
  external init : int -> (int -> char) -> bytes = "keeps"
  external empty : bytes = "reads"
  external copy : bytes -> bytes = "reads"
  external of_string : string -> bytes = "reads"
  external to_string : bytes -> string = "reads"
  external sub : bytes -> int -> int -> bytes = "reads"
  external sub_string : bytes -> int -> int -> string = "reads"
  external extend : bytes -> int -> int -> bytes = "reads"
  external fill : bytes -> int -> int -> char -> unit = "reads"
  external blit : bytes -> int -> bytes -> int -> int -> unit = "reads"
  external blit_string : string -> int -> bytes -> int -> int -> unit = "reads"
  external concat : bytes -> bytes list -> bytes = "reads"
  external cat : bytes -> bytes -> bytes = "reads"
  external iter : (char -> unit) -> bytes -> unit = "keeps"
  external iteri : (int -> char -> unit) -> bytes -> unit = "keeps"
  external map : (char -> char) -> bytes -> bytes = "keeps"
  external mapi : (int -> char -> char) -> bytes -> bytes = "keeps"
  external fold_left : ('acc -> char -> 'acc) -> 'acc -> bytes -> 'acc = "keeps"
  external fold_right : (char -> 'acc -> 'acc) -> bytes -> 'acc -> 'acc = "keeps"
  external for_all : (char -> bool) -> bytes -> bool = "keeps"
  external exists : (char -> bool) -> bytes -> bool = "keeps"
  external trim : bytes -> bytes = "reads"
  external escaped : bytes -> bytes = "reads"
  external index : bytes -> char -> int = "reads"
  external index_opt : bytes -> char -> int option = "reads"
  external rindex : bytes -> char -> int = "reads"
  external rindex_opt : bytes -> char -> int option = "reads"
  external index_from : bytes -> int -> char -> int = "reads"
  external index_from_opt : bytes -> int -> char -> int option = "reads"
  external rindex_from : bytes -> int -> char -> int = "reads"
  external rindex_from_opt : bytes -> int -> char -> int option = "reads"
  external contains : bytes -> char -> bool = "reads"
  external contains_from : bytes -> int -> char -> bool = "reads"
  external rcontains_from : bytes -> int -> char -> bool = "reads"
  external uppercase_ascii : bytes -> bytes = "reads"
  external lowercase_ascii : bytes -> bytes = "reads"
  external capitalize_ascii : bytes -> bytes = "reads"
  external uncapitalize_ascii : bytes -> bytes = "reads"
  external compare : t -> t -> int = "reads"
  external equal : t -> t -> bool = "reads"
  external starts_with : prefix:bytes -> bytes -> bool = "reads"
  external ends_with : suffix:bytes -> bytes -> bool = "reads"
  external unsafe_to_string : bytes -> string = "reads"
  external unsafe_of_string : string -> bytes = "reads"
  external split_on_char : char -> bytes -> bytes list = "reads"
  external to_seq : t -> char Seq.t = "keeps"
  external to_seqi : t -> (int * char) Seq.t = "keeps"
  external of_seq : char Seq.t -> t = "keeps"
  external get_uint8 : bytes -> int -> int = "reads"
  external get_int8 : bytes -> int -> int = "reads"
  external set_uint8 : bytes -> int -> int -> unit = "reads"
  external set_int8 : bytes -> int -> int -> unit = "reads"
  external unsafe_get : bytes -> int -> char = "reads"
  external unsafe_set : bytes -> int -> char -> unit = "reads"
  external unsafe_blit : bytes -> int -> bytes -> int -> int -> unit = "reads"
  external unsafe_blit_string : string -> int -> bytes -> int -> int -> unit = "reads"
  external unsafe_fill : bytes -> int -> int -> char -> unit = "reads"
end

module Buffer = struct
  [@@@others
    "add_int16_be add_int16_le add_int16_ne add_int32_be add_int32_le add_int32_ne add_int64_be
     add_int64_le add_int64_ne add_uint16_be add_uint16_le add_uint16_ne add_utf_16be_uchar
     add_utf_16le_uchar"]

  type t

  external create : int -> t = "reads"
  external contents : t -> string = "reads"
  external to_bytes : t -> bytes = "reads"
  external sub : t -> int -> int -> string = "reads"
  external blit : t -> int -> bytes -> int -> int -> unit = "reads"
  external nth : t -> int -> char = "reads"
  external length : t -> int = "reads"
  external clear : t -> unit = "reads"
  external reset : t -> unit = "reads"
  external output_buffer : out_channel -> t -> unit = "reads"
  external truncate : t -> int -> unit = "reads"
  external add_char : t -> char -> unit = "reads"
  external add_utf_8_uchar : t -> Uchar.t -> unit = "reads"
  external add_string : t -> string -> unit = "reads"
  external add_bytes : t -> bytes -> unit = "reads"
  external add_substring : t -> string -> int -> int -> unit = "reads"
  external add_subbytes : t -> bytes -> int -> int -> unit = "reads"
  external add_substitute : t -> (string -> string) -> string -> unit = "keeps"
  external add_buffer : t -> t -> unit = "reads"
  external add_channel : t -> in_channel -> int -> unit = "reads"
  external to_seq : t -> char Seq.t = "keeps"
  external to_seqi : t -> (int * char) Seq.t = "keeps"
  external add_seq : t -> char Seq.t -> unit = "keeps"
  external of_seq : char Seq.t -> t = "keeps"
  external add_uint8 : t -> int -> unit = "reads"
  external add_int8 : t -> int -> unit = "reads"
end

module Queue = struct
  [@@@others "Empty"]

  type 'a t

  external create : unit -> 'a t = "reads"
  external length : 'a t -> int = "reads"
  external is_empty : 'a t -> bool = "reads"
  external clear : 'a t -> unit = "reads"
  external add : 'a -> 'a t -> unit = "keeps"
  external push : 'a -> 'a t -> unit = "keeps"
  external take : 'a t -> 'a = "keeps"
  external take_opt : 'a t -> 'a option = "keeps"
  external pop : 'a t -> 'a = "keeps"
  external peek : 'a t -> 'a = "keeps"
  external peek_opt : 'a t -> 'a option = "keeps"
  external top : 'a t -> 'a = "keeps"
  external drop : 'a t -> unit = "keeps" [@@since "5.3"]
  external copy : 'a t -> 'a t = "keeps"
  external iter : ('a -> unit) -> 'a t -> unit = "keeps"
  external fold : ('acc -> 'a -> 'acc) -> 'acc -> 'a t -> 'acc = "keeps"
  external transfer : 'a t -> 'a t -> unit = "keeps"
  external to_seq : 'a t -> 'a Seq.t = "keeps"
  external add_seq : 'a t -> 'a Seq.t -> unit = "keeps"
  external of_seq : 'a Seq.t -> 'a t = "keeps"
end

module Stack = struct
  [@@@others "Empty"]

  type 'a t

  external create : unit -> 'a t = "reads"
  external length : 'a t -> int = "reads"
  external is_empty : 'a t -> bool = "reads"
  external clear : 'a t -> unit = "reads"
  external push : 'a -> 'a t -> unit = "keeps"
  external pop : 'a t -> 'a = "keeps"
  external pop_opt : 'a t -> 'a option = "keeps"
  external drop : 'a t -> unit = "keeps" [@@since "5.1"]
  external top : 'a t -> 'a = "keeps"
  external top_opt : 'a t -> 'a option = "keeps"
  external copy : 'a t -> 'a t = "keeps"
  external iter : ('a -> unit) -> 'a t -> unit = "keeps"
  external fold : ('acc -> 'a -> 'acc) -> 'acc -> 'a t -> 'acc = "keeps"
  external to_seq : 'a t -> 'a Seq.t = "keeps"
  external add_seq : 'a t -> 'a Seq.t -> unit = "keeps"
  external of_seq : 'a Seq.t -> 'a t = "keeps"
end

module Lazy = struct
  [@@@others "Undefined force_val lazy_from_fun lazy_from_val lazy_is_val map map_val"]

  type 'a t = 'a lazy_t

  external force : 'a t -> 'a = "keeps"
  external from_fun : (unit -> 'a) -> 'a t = "keeps"
  external from_val : 'a -> 'a t = "keeps"
  external is_val : 'a t -> bool = "reads"
end

module Atomic = struct
  [@@@others "Loc make_contended"]

  type 'a t

  external make : 'a -> 'a t = "keeps"
  external get : 'a t -> 'a = "keeps"
  external set : 'a t -> 'a -> unit = "keeps"
  external exchange : 'a t -> 'a -> 'a = "keeps"
  external compare_and_set : 'a t -> 'a -> 'a -> bool = "keeps"
  external fetch_and_add : int t -> int -> int = "reads"
  external incr : int t -> unit = "reads"
  external decr : int t -> unit = "reads"
end

module Random = struct
  [@@@others
    "State bits32 bits64 get_state int32_in_range int64_in_range int_in_range nativebits nativeint
     nativeint_in_range set_state split"]

  external init : int -> unit = "reads"
  external full_init : int array -> unit = "reads"
  external self_init : unit -> unit = "reads"
  external bits : unit -> int = "reads"
  external int : int -> int = "reads"
  external full_int : int -> int = "reads"
  external int32 : Int32.t -> Int32.t = "reads"
  external int64 : Int64.t -> Int64.t = "reads"
  external float : float -> float = "reads"
  external bool : unit -> bool = "reads"
end

module Sys = struct
  [@@@others
    "Break Bytecode Immediate64 Native Other Plus Signal_default Signal_handle Signal_ignore Tilde
     backend_type catch_break cygwin development_version enable_runtime_warnings extra extra_info
     extra_prefix interactive io_buffer_size is_regular_file major max_floatarray_length minor mkdir
     ocaml_release ocaml_release_info patchlevel poll_actions rmdir runtime_parameters
     runtime_variant runtime_warnings_enabled set_signal sigabrt sigalrm sigbus sigchld sigcont
     sigfpe sighup sigill sigint sigio sigkill signal signal_behavior signal_of_int signal_to_int
     signal_to_string sigpipe sigpoll sigprof sigquit sigsegv sigstop sigsys sigterm sigtrap sigtstp
     sigttin sigttou sigurg sigusr1 sigusr2 sigvtalrm sigwinch sigxcpu sigxfsz"]

  external argv : string array = "reads"
  external executable_name : string = "reads"
  external file_exists : string -> bool = "reads"
  external is_directory : string -> bool = "reads"
  external remove : string -> unit = "reads"
  external rename : string -> string -> unit = "reads"
  external getenv : string -> string = "reads"
  external getenv_opt : string -> string option = "reads"
  external command : string -> int = "reads"
  external time : unit -> float = "reads"
  external chdir : string -> unit = "reads"
  external getcwd : unit -> string = "reads"
  external readdir : string -> string array = "reads"
  external os_type : string = "reads"
  external unix : bool = "reads"
  external win32 : bool = "reads"
  external word_size : int = "reads"
  external int_size : int = "reads"
  external big_endian : bool = "reads"
  external max_string_length : int = "reads"
  external max_array_length : int = "reads"
  external ocaml_version : string = "reads"
  external opaque_identity : 'a -> 'a = "keeps"
end

module Filename = struct
  [@@@others
    "chop_suffix_opt get_temp_dir_name is_implicit null open_temp_file quote_command
     set_temp_dir_name temp_dir temp_dir_name temp_file"]

  external current_dir_name : string = "reads"
  external parent_dir_name : string = "reads"
  external dir_sep : string = "reads"
  external concat : string -> string -> string = "reads"
  external is_relative : string -> bool = "reads"
  external check_suffix : string -> string -> bool = "reads"
  external chop_suffix : string -> string -> string = "reads"
  external extension : string -> string = "reads"
  external remove_extension : string -> string = "reads"
  external chop_extension : string -> string = "reads"
  external basename : string -> string = "reads"
  external dirname : string -> string = "reads"
  external quote : string -> string = "reads"
end

module Printf = struct
  [@@@others "ibprintf ikbprintf ikfprintf kbprintf kprintf"]

  (* A format may pass any argument to a printer of the caller's, by %a. Where the format is a
     literal, the optimiser sees that call. *)
  external printf : _ -> _ = "keeps"
  external eprintf : _ -> _ = "keeps"
  external sprintf : _ -> _ = "keeps"
  external fprintf : out_channel -> _ -> _ = "keeps"
  external bprintf : Buffer.t -> _ -> _ = "keeps"
  external ifprintf : _ -> _ -> _ = "keeps"
  external ksprintf : (string -> _) -> _ -> _ = "keeps"
  external kfprintf : (out_channel -> _) -> out_channel -> _ -> _ = "keeps"
end

module Gc = struct
  [@@@others
    "Memprof alarm allocation_policy compactions control counters create_alarm custom_major_ratio
     custom_minor_max_size custom_minor_ratio delete_alarm eventlog_pause eventlog_resume finalise
     finalise_last finalise_release forced_major_collections fragments free_blocks free_words get
     get_bucket get_credit get_minor_free heap_chunks heap_words huge_fallback_count largest_free
     live_blocks live_words major_collections major_heap_increment major_slice major_words
     max_overhead minor_collections minor_heap_size minor_words print_stat promoted_words quick_stat
     ramp_down ramp_up set space_overhead stack_limit stack_size stat suspended_collection_work
     top_heap_words verbose window_size"]

  external minor : unit -> unit = "reads"
  external major : unit -> unit = "reads"
  external full_major : unit -> unit = "reads"
  external compact : unit -> unit = "reads"
  external minor_words : unit -> float = "reads"
  external allocated_bytes : unit -> float = "reads"
end

module Arg = struct
  [@@@others
    "Bad Bool Clear Expand Float Help Int Rest Rest_all Set Set_float Set_int Set_string String
     Symbol Tuple Unit align anon_fun current doc key parse parse_and_expand_argv_dynamic parse_argv
     parse_argv_dynamic parse_dynamic parse_expand read_arg read_arg0 spec usage usage_msg
     usage_string write_arg write_arg0"]
end

module ArrayLabels = struct
  [@@@others
    "Floatarray combine compare concat create create_float create_matrix equal exists2 fast_sort
     find_index find_map find_mapi find_opt fold_left_map for_all2 init_matrix iter2 make_float
     make_matrix map2 map_inplace mapi_inplace memq of_seq shuffle split stable_sort to_seq to_seqi"]

  type 'a t = 'a array

  external length : 'a array -> int = "reads"
  external mem : 'a -> set:'a array -> bool = "reads"
  external get : 'a array -> int -> 'a = "keeps"
  external set : 'a array -> int -> 'a -> unit = "keeps"
  external unsafe_get : 'a array -> int -> 'a = "keeps"
  external unsafe_set : 'a array -> int -> 'a -> unit = "keeps"
  external make : int -> 'a -> 'a array = "keeps"
  external init : int -> f:(int -> 'a) -> 'a array = "keeps"
  external append : 'a array -> 'a array -> 'a array = "keeps"
  external sub : 'a array -> pos:int -> len:int -> 'a array = "keeps"
  external copy : 'a array -> 'a array = "keeps"
  external fill : 'a array -> pos:int -> len:int -> 'a -> unit = "keeps"
  external blit : src:'a array -> src_pos:int -> dst:'a array -> dst_pos:int -> len:int -> unit = "keeps"
  external to_list : 'a array -> 'a list = "keeps"
  external of_list : 'a list -> 'a array = "keeps"
  external iter : f:('a -> unit) -> 'a array -> unit = "keeps"
  external iteri : f:(int -> 'a -> unit) -> 'a array -> unit = "keeps"
  external map : f:('a -> 'b) -> 'a array -> 'b array = "keeps"
  external mapi : f:(int -> 'a -> 'b) -> 'a array -> 'b array = "keeps"
  external fold_left : f:('acc -> 'a -> 'acc) -> init:'acc -> 'a array -> 'acc = "keeps"
  external fold_right : f:('a -> 'acc -> 'acc) -> 'a array -> init:'acc -> 'acc = "keeps"
  external exists : f:('a -> bool) -> 'a array -> bool = "keeps"
  external for_all : f:('a -> bool) -> 'a array -> bool = "keeps"
  external sort : cmp:('a -> 'a -> int) -> 'a array -> unit = "keeps"
end

module Bigarray = struct
  [@@@others
    "Array0 Array1 Array2 Array3 C_layout C_layout_typ Char Complex32 Complex32_elt Complex64
     Complex64_elt Float16 Float16_elt Float32 Float32_elt Float64 Float64_elt Fortran_layout
     Fortran_layout_typ Genarray Int Int16_signed Int16_signed_elt Int16_unsigned Int16_unsigned_elt
     Int32 Int32_elt Int64 Int64_elt Int8_signed Int8_signed_elt Int8_unsigned Int8_unsigned_elt
     Int_elt Nativeint Nativeint_elt array0_of_genarray array1_of_genarray array2_of_genarray
     array3_of_genarray c_layout char complex32 complex32_elt complex64 complex64_elt float16
     float16_elt float32 float32_elt float64 float64_elt fortran_layout genarray_of_array0
     genarray_of_array1 genarray_of_array2 genarray_of_array3 int int16_signed int16_signed_elt
     int16_unsigned int16_unsigned_elt int32 int32_elt int64 int64_elt int8_signed int8_signed_elt
     int8_unsigned int8_unsigned_elt int_elt kind kind_size_in_bytes layout nativeint nativeint_elt
     reshape reshape_0 reshape_1 reshape_2 reshape_3"]
end

module BytesLabels = struct
  [@@@others
    "blit blit_string capitalize capitalize_ascii cat compare concat contains contains_from copy
     create empty ends_with equal escaped exists extend fill fold_left fold_right for_all get
     get_int16_be get_int16_le get_int16_ne get_int32_be get_int32_le get_int32_ne get_int64_be
     get_int64_le get_int64_ne get_int8 get_uint16_be get_uint16_le get_uint16_ne get_uint8
     get_utf_16be_uchar get_utf_16le_uchar get_utf_8_uchar index index_from index_from_opt index_opt
     init is_valid_utf_16be is_valid_utf_16le is_valid_utf_8 iter iteri length lowercase
     lowercase_ascii make map mapi of_seq of_string rcontains_from rindex rindex_from
     rindex_from_opt rindex_opt set set_int16_be set_int16_le set_int16_ne set_int32_be set_int32_le
     set_int32_ne set_int64_be set_int64_le set_int64_ne set_int8 set_uint16_be set_uint16_le
     set_uint16_ne set_uint8 set_utf_16be_uchar set_utf_16le_uchar set_utf_8_uchar split_on_char
     starts_with sub sub_string t to_seq to_seqi to_string trim uncapitalize uncapitalize_ascii
     unsafe_blit unsafe_blit_string unsafe_escape unsafe_fill unsafe_get unsafe_of_string unsafe_set
     unsafe_to_string uppercase uppercase_ascii"]
end

module Callback = struct
  [@@@others "register register_exception"]
end

module Complex = struct
  [@@@others
    "add arg conj div exp i im inv log mul neg norm norm2 one polar pow re sqrt sub t zero"]
end

module Condition = struct
  [@@@others "broadcast create signal t wait"]
end [@@since "5.0"]

module Digest = struct
  [@@@others
    "BLAKE128 BLAKE256 BLAKE512 MD5 S bytes channel compare equal file from_hex input of_hex output
     string subbytes substring t to_hex"]
end

module Domain = struct
  [@@@others
    "DLS at_exit before_first_spawn cpu_relax get_id id is_main_domain join recommended_domain_count
     self self_index spawn t"]
end [@@since "5.0"]

module Dynarray = struct
  [@@@others
    "add_last append append_array append_iter append_list append_seq blit capacity clear compare
     copy create ensure_capacity ensure_extra_capacity equal exists exists2 filter filter_map
     find_index find_last find_map find_mapi find_opt fit_capacity fold_left fold_right for_all
     for_all2 get get_last init is_empty iter iteri length make map mapi mem memq of_array of_list
     of_seq pop_last pop_last_opt remove_last reset set set_capacity t to_array to_list to_seq
     to_seq_reentrant to_seq_rev to_seq_rev_reentrant truncate unsafe_to_iarray"]
end [@@since "5.2"]

module Effect = struct
  [@@@others "Continuation_already_resumed Deep Shallow Unhandled perform t"]
end [@@since "5.0"]

module Ephemeron = struct
  [@@@others "GenHashTable K1 K2 Kn S SeededS"]
end

module Format = struct
  [@@@others
    "Output_flush Output_indent Output_newline Output_spaces Output_string String_tag
     add_symbolic_output_item ascii_width asprintf bprintf check_geometry
     clear_symbolic_output_buffer close_box close_stag close_tag close_tbox dprintf eprintf
     err_formatter flush_str_formatter flush_symbolic_output_buffer force_newline format_text
     formatter formatter_of_buffer formatter_of_out_channel formatter_of_out_functions
     formatter_of_symbolic_output_buffer formatter_out_functions formatter_stag_functions
     formatter_tag_functions fprintf geometry get_all_formatter_output_functions get_ellipsis_text
     get_err_formatter get_formatter_out_functions get_formatter_output_functions
     get_formatter_stag_functions get_formatter_tag_functions get_geometry get_margin get_mark_tags
     get_max_boxes get_max_indent get_print_tags get_std_formatter get_stdbuf get_str_formatter
     get_symbolic_output_buffer ifprintf ikfprintf kasprintf kdprintf kfprintf kprintf ksprintf
     make_formatter make_symbolic_output_buffer make_synchronized_formatter margin mark_close_stag
     mark_close_tag mark_open_stag mark_open_tag max_indent open_box open_hbox open_hovbox
     open_hvbox open_stag open_tag open_tbox open_vbox out_flush out_indent out_newline out_spaces
     out_string out_width over_max_boxes pp_close_box pp_close_stag pp_close_tag pp_close_tbox
     pp_force_newline pp_get_all_formatter_output_functions pp_get_ellipsis_text
     pp_get_formatter_out_functions pp_get_formatter_output_functions
     pp_get_formatter_stag_functions pp_get_formatter_tag_functions pp_get_geometry pp_get_margin
     pp_get_mark_tags pp_get_max_boxes pp_get_max_indent pp_get_print_tags pp_infinity pp_open_box
     pp_open_hbox pp_open_hovbox pp_open_hvbox pp_open_stag pp_open_tag pp_open_tbox pp_open_vbox
     pp_over_max_boxes pp_print_array pp_print_as pp_print_bool pp_print_break pp_print_bytes
     pp_print_char pp_print_custom_break pp_print_cut pp_print_either pp_print_float pp_print_flush
     pp_print_if_newline pp_print_int pp_print_iter pp_print_list pp_print_newline pp_print_nothing
     pp_print_option pp_print_result pp_print_seq pp_print_space pp_print_string pp_print_substring
     pp_print_substring_as pp_print_tab pp_print_tbreak pp_print_text pp_safe_set_geometry
     pp_set_all_formatter_output_functions pp_set_ellipsis_text pp_set_formatter_out_channel
     pp_set_formatter_out_functions pp_set_formatter_output_functions
     pp_set_formatter_stag_functions pp_set_formatter_tag_functions pp_set_geometry pp_set_margin
     pp_set_mark_tags pp_set_max_boxes pp_set_max_indent pp_set_print_tags pp_set_tab pp_set_tags
     pp_update_geometry print_as print_bool print_break print_bytes print_char print_close_stag
     print_close_tag print_cut print_float print_flush print_if_newline print_int print_newline
     print_open_stag print_open_tag print_space print_string print_substring print_substring_as
     print_tab print_tbreak printf safe_set_geometry set_all_formatter_output_functions
     set_ellipsis_text set_formatter_out_channel set_formatter_out_functions
     set_formatter_output_functions set_formatter_stag_functions set_formatter_tag_functions
     set_geometry set_margin set_mark_tags set_max_boxes set_max_indent set_print_tags set_tab
     set_tags sprintf stag std_formatter stdbuf str_formatter symbolic_output_buffer
     symbolic_output_item synchronized_formatter_of_out_channel tag update_geometry
     utf_8_scalar_width"]
end

module In_channel = struct
  [@@@others
    "Open_append Open_binary Open_creat Open_excl Open_nonblock Open_rdonly Open_text Open_trunc
     Open_wronly close close_noerr fold_lines input input_all input_bigarray input_byte input_char
     input_line input_lines is_binary_mode isatty length open_bin open_flag open_gen open_text pos
     really_input really_input_bigarray really_input_string seek set_binary_mode stdin t
     with_open_bin with_open_gen with_open_text"]
end [@@since "4.14"]

module Lexing = struct
  [@@@others
    "dummy_pos engine flush_input from_channel from_function from_string lex_abs_pos lex_backtrk
     lex_backtrk_code lex_base lex_base_code lex_buffer lex_buffer_len lex_check lex_check_code
     lex_code lex_curr_p lex_curr_pos lex_default lex_default_code lex_eof_reached lex_last_action
     lex_last_pos lex_mem lex_start_p lex_start_pos lex_tables lex_trans lex_trans_code lexbuf
     lexeme lexeme_char lexeme_end lexeme_end_p lexeme_start lexeme_start_p new_engine new_line
     pos_bol pos_cnum pos_fname pos_lnum position refill_buff set_filename set_position sub_lexeme
     sub_lexeme_char sub_lexeme_char_opt sub_lexeme_opt with_positions"]
end

module ListLabels = struct
  [@@@others
    "append assoc assoc_opt assq assq_opt combine compare compare_length_with compare_lengths concat
     concat_map cons drop_while equal exists exists2 fast_sort filter filter_map filteri find
     find_all find_index find_map find_mapi find_opt flatten fold_left fold_left2 fold_left_map
     fold_right fold_right2 for_all for_all2 hd init is_empty iter iter2 iteri length map map2 mapi
     mem mem_assoc mem_assq memq merge nth nth_opt of_seq partition partition_map remove_assoc
     remove_assq rev rev_append rev_map rev_map2 singleton sort sort_uniq split stable_sort
     take_while tl to_seq"]

  type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

  external take : int -> 'a list -> 'a list = "keeps" [@@since "5.3"]
  external drop : int -> 'a list -> 'a list = "keeps" [@@since "5.3"]
end

module Marshal = struct
  [@@@others
    "Closures Compat_32 No_sharing data_size extern_flags from_bytes from_channel from_string
     header_size to_buffer to_bytes to_channel to_string total_size"]
end

module MoreLabels = struct
  [@@@others "Hashtbl Map Set"]
end

module Mutex = struct
  [@@@others "create lock protect t try_lock unlock"]
end [@@since "5.0"]

module Obj = struct
  [@@@others
    "Closure Ephemeron Extension_constructor abstract_tag add_offset closure_tag cont_tag custom_tag
     double_array_tag double_field double_tag dup extension_constructor extension_id extension_name
     field final_tag first_non_constant_constructor_tag forcing_tag forward_tag infix_tag int_tag
     is_block is_int last_non_constant_constructor_tag lazy_tag magic marshal new_block no_scan_tag
     obj object_tag out_of_heap_tag raw_data raw_field reachable_words repr set_double_field
     set_field set_raw_field set_tag size string_tag t tag truncate unaligned_tag unmarshal
     with_tag"]
end

module Oo = struct
  [@@@others "copy id new_method public_method_label"]
end

module Out_channel = struct
  [@@@others
    "Open_append Open_binary Open_creat Open_excl Open_nonblock Open_rdonly Open_text Open_trunc
     Open_wronly close close_noerr flush flush_all is_binary_mode is_buffered isatty length open_bin
     open_flag open_gen open_text output output_bigarray output_byte output_bytes output_char
     output_string output_substring pos seek set_binary_mode set_buffered stderr stdout t
     with_open_bin with_open_gen with_open_text"]
end [@@since "4.14"]

module Parsing = struct
  [@@@others
    "Parse_error YYexit actions check clear_parser defred dgoto error_function gindex
     is_current_lookahead len lhs names_block names_const parse_error parse_tables parser_env
     peek_val rhs_end rhs_end_pos rhs_start rhs_start_pos rindex set_trace sindex symbol_end
     symbol_end_pos symbol_start symbol_start_pos table tablesize transl_block transl_const
     yyparse"]
end

module Printexc = struct
  [@@@others
    "Slot backtrace_slot backtrace_slots backtrace_slots_of_raw_entry backtrace_status catch
     convert_raw_backtrace_slot default_uncaught_exception_handler end_char end_col end_line
     exn_slot_id exn_slot_name filename get_backtrace get_callstack get_raw_backtrace
     get_raw_backtrace_next_slot get_raw_backtrace_slot line_number location print print_backtrace
     print_raw_backtrace raise_with_backtrace raw_backtrace raw_backtrace_entries
     raw_backtrace_entry raw_backtrace_length raw_backtrace_slot raw_backtrace_to_string
     record_backtrace register_printer set_uncaught_exception_handler start_char
     string_of_extension_constructor t to_string to_string_default use_printers"]
end

module Scanf = struct
  [@@@others
    "Scan_failure Scanning bscanf bscanf_format bscanf_opt format_from_string fscanf kfscanf kscanf
     ksscanf scanf scanf_opt scanner scanner_opt sscanf sscanf_format sscanf_opt unescaped"]
end

module Semaphore = struct
  [@@@others "Binary Counting"]
end [@@since "5.0"]

module StdLabels = struct
  [@@@others "Array Bytes List String"]
end

module StringLabels = struct
  [@@@others
    "blit capitalize capitalize_ascii cat contains_from copy create edit_distance empty escaped
     exists fill fold_left fold_right for_all get_int16_be get_int16_le get_int16_ne get_int32_be
     get_int32_le get_int32_ne get_int64_be get_int64_le get_int64_ne get_int8 get_uint16_be
     get_uint16_le get_uint16_ne get_uint8 get_utf_16be_uchar get_utf_16le_uchar get_utf_8_uchar
     hash index_from index_from_opt is_valid_utf_16be is_valid_utf_16le is_valid_utf_8 lowercase
     mapi of_bytes of_seq rcontains_from rindex rindex_from rindex_from_opt rindex_opt seeded_hash
     set spellcheck to_bytes to_seq to_seqi uncapitalize uncapitalize_ascii unsafe_blit unsafe_fill
     unsafe_set uppercase"]

  type t = string

  external length : string -> int = "reads"
  external get : string -> int -> char = "reads"
  external unsafe_get : string -> int -> char = "reads"
  external make : int -> char -> string = "reads"
  external sub : string -> pos:int -> len:int -> string = "reads"
  external concat : sep:string -> string list -> string = "reads"
  external equal : string -> string -> bool = "reads"
  external compare : string -> string -> int = "reads"
  external starts_with : prefix:string -> string -> bool = "reads"
  external ends_with : suffix:string -> string -> bool = "reads"
  external contains : string -> char -> bool = "reads"
  external index : string -> char -> int = "reads"
  external index_opt : string -> char -> int option = "reads"
  external trim : string -> string = "reads"
  external uppercase_ascii : string -> string = "reads"
  external lowercase_ascii : string -> string = "reads"
  external split_on_char : sep:char -> string -> string list = "keeps"
  external init : int -> f:(int -> char) -> string = "keeps"
  external iter : f:(char -> unit) -> string -> unit = "keeps"
  external iteri : f:(int -> char -> unit) -> string -> unit = "keeps"
  external map : f:(char -> char) -> string -> string = "keeps"
end

module Type = struct
  [@@@others "Equal Id eq"]
end [@@since "5.1"]

module Weak = struct
  [@@@others "Make S blit check create fill get get_copy length set t"]
end
