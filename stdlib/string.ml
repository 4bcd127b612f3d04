(* Stdlib.String *)

[@@@others
  "capitalize copy create edit_distance fill get_int16_be get_int16_le get_int16_ne get_int32_be
   get_int32_le get_int32_ne get_int64_be get_int64_le get_int64_ne get_uint16_be get_uint16_le
   get_uint16_ne get_utf_16be_uchar get_utf_16le_uchar get_utf_8_uchar is_valid_utf_16be
   is_valid_utf_16le is_valid_utf_8 lowercase set spellcheck uncapitalize unsafe_blit unsafe_fill
   unsafe_set uppercase"]

type t = string

external make : int -> char -> string = "reads"
external init : int -> (int -> char) -> string = "keeps"
external empty : string = "reads"
external length : string -> int = "reads"
external get : string -> int -> char = "reads"
external of_bytes : bytes -> string = "reads"
external to_bytes : string -> bytes = "reads"
external blit : string -> int -> bytes -> int -> int -> unit = "reads"
external concat : string -> string list -> string = "reads"
external cat : string -> string -> string = "reads"
external equal : t -> t -> bool = "reads"
external compare : t -> t -> int = "reads"
external starts_with : prefix:string -> string -> bool = "reads"
external ends_with : suffix:string -> string -> bool = "reads"
external contains_from : string -> int -> char -> bool = "reads"
external rcontains_from : string -> int -> char -> bool = "reads"
external contains : string -> char -> bool = "reads"
external sub : string -> int -> int -> string = "reads"
external map : (char -> char) -> string -> string = "keeps"
external mapi : (int -> char -> char) -> string -> string = "keeps"
external trim : string -> string = "reads"
external escaped : string -> string = "reads"
external uppercase_ascii : string -> string = "reads"
external lowercase_ascii : string -> string = "reads"
external capitalize_ascii : string -> string = "reads"
external uncapitalize_ascii : string -> string = "reads"
external index_from : string -> int -> char -> int = "reads"
external index_from_opt : string -> int -> char -> int option = "reads"
external rindex_from : string -> int -> char -> int = "reads"
external rindex_from_opt : string -> int -> char -> int option = "reads"
external index : string -> char -> int = "reads"
external index_opt : string -> char -> int option = "reads"
external rindex : string -> char -> int = "reads"
external rindex_opt : string -> char -> int option = "reads"
external to_seq : t -> char Seq.t = "keeps"
external to_seqi : t -> (int * char) Seq.t = "keeps"
external of_seq : char Seq.t -> t = "keeps"
external get_uint8 : string -> int -> int = "reads"
external get_int8 : string -> int -> int = "reads"
external hash : t -> int = "reads" [@@since "5.0"]
external seeded_hash : int -> t -> int = "reads" [@@since "5.0"]
external unsafe_get : string -> int -> char = "reads"

open struct
  (* Puts the fields of [text] before [stop] in front of [fields]. There is no separator between
     [start] and [stop]. *)
  let rec fields_before (separator : char) text start stop fields =
    if start = 0 then sub text 0 stop :: fields
    else if unsafe_get text (start - 1) = separator then
      let field = sub text start (stop - start) in
      fields_before separator text (start - 1) (start - 1) (field :: fields)
    else fields_before separator text (start - 1) stop fields

  let rec fold_up f acc text index =
    if index = length text then acc else fold_up f (f acc (unsafe_get text index)) text (index + 1)

  let rec fold_down f text index acc =
    if index < 0 then acc else fold_down f text (index - 1) (f (unsafe_get text index) acc)

  let rec any_from test text index =
    index < length text && (test (unsafe_get text index) || any_from test text (index + 1))

  let rec all_from test text index =
    index = length text || (test (unsafe_get text index) && all_from test text (index + 1))
end

let split_on_char separator text = fields_before separator text (length text) (length text) []

let iter (f : char -> unit) text =
  for index = 0 to length text - 1 do
    f (unsafe_get text index)
  done

let iteri (f : int -> char -> unit) text =
  for index = 0 to length text - 1 do
    f index (unsafe_get text index)
  done

let fold_left f acc text = fold_up f acc text 0
let fold_right f text acc = fold_down f text (length text - 1) acc
let exists test text = any_from test text 0
let for_all test text = all_from test text 0
