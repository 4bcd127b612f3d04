(* The top level of Stdlib. *)

[@@@others
  "Arg Array ArrayLabels Assert_failure Atomic Bigarray Bool Buffer Bytes BytesLabels Callback Char
   Complex Condition Digest Division_by_zero Domain Dynarray Effect Either End_of_file Ephemeron
   Exit FP_infinite FP_nan FP_normal FP_subnormal FP_zero Failure Filename Float Format Fun Gc
   Genlex Hashtbl Iarray In_channel Int Int32 Int64 Invalid_argument LargeFile Lazy Lexing List
   ListLabels Map Marshal Match_failure MoreLabels Mutex Nativeint Not_found Obj Oo Open_append
   Open_binary Open_creat Open_excl Open_nonblock Open_rdonly Open_text Open_trunc Open_wronly
   Option Out_channel Out_of_memory Pair Parsing Pervasives Pqueue Printexc Printf Queue Random Repr
   Result Scanf Semaphore Seq Set Stack Stack_overflow StdLabels Stream String StringLabels Sys
   Sys_blocked_io Sys_error Type Uchar Undefined_recursive_module Unit Weak __LINE_OF__ __LOC_OF__
   __POS_OF__ do_at_exit do_domain_local_at_exit format format4 format6 fpclass input_value
   open_flag unsafe_really_input valid_float_lexem"]

type 'a ref = { mutable contents : 'a }
type ('a, 'b) result = Ok of 'a | Error of 'b
type in_channel
type out_channel

(* Control *)

external raise : exn -> 'a = "raises"
external raise_notrace : exn -> 'a = "raises"
external invalid_arg : string -> 'a = "raises"
external failwith : string -> 'a = "raises"
external exit : int -> 'a = "raises"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "apply"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "revapply"
external ( && ) : bool -> bool -> bool = "and"
external ( & ) : bool -> bool -> bool = "and" [@@removed "5.0"]
external ( || ) : bool -> bool -> bool = "or"
external ( or ) : bool -> bool -> bool = "or" [@@removed "5.0"]

(* References *)

external ref : 'a -> 'a ref = "ref"
external ( ! ) : 'a ref -> 'a = "deref"
external ( := ) : 'a ref -> 'a -> unit = "assign"
external incr : int ref -> unit = "writes"
external decr : int ref -> unit = "writes"

(* Comparison *)

external ( = ) : 'a -> 'a -> bool = "orders"
external ( <> ) : 'a -> 'a -> bool = "orders"
external ( < ) : 'a -> 'a -> bool = "orders"
external ( > ) : 'a -> 'a -> bool = "orders"
external ( <= ) : 'a -> 'a -> bool = "orders"
external ( >= ) : 'a -> 'a -> bool = "orders"
external compare : 'a -> 'a -> int = "orders"
external ( == ) : 'a -> 'a -> bool = "compares"
external ( != ) : 'a -> 'a -> bool = "compares"

(* Marshalling records which cells are physically equal, so it does more than read. *)
external output_value : out_channel -> 'a -> unit = "keeps"

(* Numbers, strings and channels *)

external ignore : 'a -> unit = "reads"
external not : bool -> bool = "computes"
external ( ~- ) : int -> int = "computes"
external ( ~+ ) : int -> int = "reads"
external succ : int -> int = "computes"
external pred : int -> int = "computes"
external ( + ) : int -> int -> int = "computes"
external ( - ) : int -> int -> int = "computes"
external ( * ) : int -> int -> int = "computes"
external ( / ) : int -> int -> int = "divides"
external ( mod ) : int -> int -> int = "divides"
external abs : int -> int = "computes"
external max_int : int = "reads"
external min_int : int = "reads"
external ( land ) : int -> int -> int = "computes"
external ( lor ) : int -> int -> int = "computes"
external ( lxor ) : int -> int -> int = "computes"
external lnot : int -> int = "computes"
external ( lsl ) : int -> int -> int = "computes"
external ( lsr ) : int -> int -> int = "computes"
external ( asr ) : int -> int -> int = "computes"
external ( ~-. ) : float -> float = "computes"
external ( ~+. ) : float -> float = "reads"
external ( +. ) : float -> float -> float = "computes"
external ( -. ) : float -> float -> float = "computes"
external ( *. ) : float -> float -> float = "computes"
external ( /. ) : float -> float -> float = "computes"
external ( ** ) : float -> float -> float = "reads"
external sqrt : float -> float = "reads"
external exp : float -> float = "reads"
external log : float -> float = "reads"
external log10 : float -> float = "reads"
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
external ceil : float -> float = "reads"
external floor : float -> float = "reads"
external abs_float : float -> float = "reads"
external copysign : float -> float -> float = "reads"
external mod_float : float -> float -> float = "reads"
external frexp : float -> float * int = "reads"
external ldexp : float -> int -> float = "reads"
external modf : float -> float * float = "reads"
external float : int -> float = "computes"
external float_of_int : int -> float = "computes"
external truncate : float -> int = "reads"
external int_of_float : float -> int = "reads"
external infinity : float = "reads"
external neg_infinity : float = "reads"
external nan : float = "reads"
external max_float : float = "reads"
external min_float : float = "reads"
external epsilon_float : float = "reads"
external classify_float : float -> _ = "keeps"
external ( ^ ) : string -> string -> string = "reads"
external int_of_char : char -> int = "reads"
external char_of_int : int -> char = "reads"
external string_of_bool : bool -> string = "reads"
external bool_of_string_opt : string -> bool option = "reads"
external bool_of_string : string -> bool = "reads"
external string_of_int : int -> string = "reads"
external int_of_string_opt : string -> int option = "reads"
external int_of_string : string -> int = "reads"
external string_of_float : float -> string = "reads"
external float_of_string_opt : string -> float option = "reads"
external float_of_string : string -> float = "reads"
external stdin : in_channel = "reads"
external stdout : out_channel = "reads"
external stderr : out_channel = "reads"
external print_char : char -> unit = "reads"
external print_string : string -> unit = "reads"
external print_bytes : bytes -> unit = "reads"
external print_int : int -> unit = "reads"
external print_float : float -> unit = "reads"
external print_endline : string -> unit = "reads"
external print_newline : unit -> unit = "reads"
external prerr_char : char -> unit = "reads"
external prerr_string : string -> unit = "reads"
external prerr_bytes : bytes -> unit = "reads"
external prerr_int : int -> unit = "reads"
external prerr_float : float -> unit = "reads"
external prerr_endline : string -> unit = "reads"
external prerr_newline : unit -> unit = "reads"
external read_line : unit -> string = "reads"
external read_int_opt : unit -> int option = "reads"
external read_int : unit -> int = "reads"
external read_float_opt : unit -> float option = "reads"
external read_float : unit -> float = "reads"
external open_out : string -> out_channel = "reads"
external open_out_bin : string -> out_channel = "reads"
external open_out_gen : _ list -> int -> string -> out_channel = "keeps"
external flush : out_channel -> unit = "reads"
external flush_all : unit -> unit = "reads"
external output_char : out_channel -> char -> unit = "reads"
external output_string : out_channel -> string -> unit = "reads"
external output_bytes : out_channel -> bytes -> unit = "reads"
external output : out_channel -> bytes -> int -> int -> unit = "reads"
external output_substring : out_channel -> string -> int -> int -> unit = "reads"
external output_byte : out_channel -> int -> unit = "reads"
external output_binary_int : out_channel -> int -> unit = "reads"
external seek_out : out_channel -> int -> unit = "reads"
external pos_out : out_channel -> int = "reads"
external out_channel_length : out_channel -> int = "reads"
external close_out : out_channel -> unit = "reads"
external close_out_noerr : out_channel -> unit = "reads"
external set_binary_mode_out : out_channel -> bool -> unit = "reads"
external open_in : string -> in_channel = "reads"
external open_in_bin : string -> in_channel = "reads"
external open_in_gen : _ list -> int -> string -> in_channel = "keeps"
external input_char : in_channel -> char = "reads"
external input_line : in_channel -> string = "reads"
external input : in_channel -> bytes -> int -> int -> int = "reads"
external really_input : in_channel -> bytes -> int -> int -> unit = "reads"
external really_input_string : in_channel -> int -> string = "reads"
external input_byte : in_channel -> int = "reads"
external input_binary_int : in_channel -> int = "reads"
external seek_in : in_channel -> int -> unit = "reads"
external pos_in : in_channel -> int = "reads"
external in_channel_length : in_channel -> int = "reads"
external close_in : in_channel -> unit = "reads"
external close_in_noerr : in_channel -> unit = "reads"
external set_binary_mode_in : in_channel -> bool -> unit = "reads"
external string_of_format : _ -> string = "keeps"
external format_of_string : _ -> _ = "keeps"
external ( ^^ ) : _ -> _ -> _ = "keeps"
external at_exit : (unit -> unit) -> unit = "keeps"
external __LOC__ : string = "reads"
external __FILE__ : string = "reads"
external __LINE__ : int = "reads"
external __MODULE__ : string = "reads"
external __POS__ : string * int * int * int = "reads"
external __FUNCTION__ : string = "reads"

(* Forms *)

let fst pair = match pair with first, _ -> first
let snd pair = match pair with _, second -> second
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b

open struct
  let rec append_lists front back =
    match front with
    | [] -> back
    | item :: rest -> item :: append_lists rest back
end

let ( @ ) front back = append_lists front back
