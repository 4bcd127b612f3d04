(* Compiles patterns in four syntaxes, and searches a generated log with each, several times. *)

let state = Random.State.make [| 1 |]
let pick choices = choices.(Random.State.int state (Array.length choices))
let name () = String.init (2 + Random.State.int state 7) (fun _ -> Char.chr (97 + Random.State.int state 26))

let line number =
  Printf.sprintf "%02d:%02d %s %s@%s.example src/%s/%s.%s took %dms" (number / 60 mod 24) (number mod 60)
    (pick [| "INFO"; "warn"; "Error" |]) (name ()) (name ()) (name ()) (name ())
    (pick [| "ml"; "mli"; "c" |]) (Random.State.int state 5000)

let log = String.concat "\n" (List.init 200 line)

let patterns () =
  [ Re.Perl.re {|(\d\d):(\d\d) (\w+)|};
    Re.Perl.re ~opts:[ `Caseless; `Multiline ] {|^.*?(error|warn)\b.*?(\d+)ms$|};
    Re.Posix.re "([a-z]+)@([a-z]+)\\.(example|test)";
    Re.Posix.re "([a-m]+|[h-z]+){2,4}/";
    Re.Emacs.re {|src/\([a-z]*\)/\([^ ]*\)\.mli?|};
    Re.Glob.glob ~expand_braces:true "src/*/[a-k]*.{ml,c}";
    Re.(longest (group (alt (List.init 40 (fun _ -> str (String.sub (name ()) 0 2))))));
    Re.(seq [ bow; group (rep1 (diff alpha (set "aeiou"))); eow ]) ]

let report pattern =
  let re = Re.compile pattern in
  let groups = List.concat_map (fun found -> Array.to_list (Re.Group.all found)) (Re.all re log) in
  let replaced = Re.replace re log ~f:(fun found -> String.uppercase_ascii (Re.Group.get found 0)) in
  let everything = (Format.asprintf "%a" Re.pp pattern :: replaced :: groups) @ Re.split re log in
  Printf.printf "%d %s\n" (List.length groups) (Digest.to_hex (Digest.string (String.concat "|" everything)))

let () =
  for _ = 1 to 10 do
    let patterns = patterns () in
    (* Compiling must leave a pattern fit for another use. *)
    List.iter report (patterns @ [ Re.alt (List.filteri (fun index _ -> index mod 2 = 0) patterns) ])
  done
