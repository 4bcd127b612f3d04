(* Prints generated S-expressions, reads them with each parser, converts them, and edits them by path. *)

open Sexplib

let state = Random.State.make [| 3 |]
let below = Random.State.int state

let rec tree depth =
  if depth = 0 || below 4 = 0 then Sexp.Atom (String.init (below 8) (fun _ -> Char.chr (32 + below 90)))
  else Sexp.List (List.init (below 6) (fun _ -> tree (depth - 1)))

let field name value = Sexp.List [ Atom name; value ]

let with_layout text =
  Sexp.With_layout.Parser.sexps Sexp.With_layout.Lexer.main (Lexing.from_string text)
  |> Sexp.With_layout.Forget.t_or_comments

let () =
  for _ = 1 to 300 do
    let table = List.init 30 (fun key -> (key, if below 3 = 0 then None else Some (float (below 999)))) in
    let encoded = Conv.(sexp_of_list (sexp_of_pair sexp_of_int (sexp_of_option sexp_of_float))) table in
    let document = Sexp.List [ field "table" encoded; field "trees" (List (List.init 8 (fun _ -> tree 4))) ] in
    let text = Sexp.to_string_hum document in
    let parsed = Sexp.of_string text in
    let decoded =
      Conv.(list_of_sexp (pair_of_sexp int_of_sexp (option_of_sexp float_of_sexp))) (Path.get ~str:".table" parsed)
    in
    let edited = Path.replace ~str:".trees.[3]" parsed ~subst:(tree 2) in
    let annotated = Sexp.Annotated.(get_sexp (of_string text)) in
    let scanned = Sexp.scan_sexps (Lexing.from_string (text ^ " ; a comment\n" ^ text)) in
    let all = Sexp.List ([ edited; annotated; parsed; document ] @ scanned @ with_layout text) in
    Printf.printf "%b %s\n" (decoded = table) (Digest.to_hex (Digest.string (Sexp.to_string_mach all)))
  done
