//! Files as people save them.

use crate::sandbox::{BUMP, Sandbox, build_and_measure};
use crate::support::files::Files;
use crate::support::process;

/// Line ends stand in each kind of literal, and between the operands of a reuse.
const CLEAN: &str = r#"(* Café: "a string", and l'apostrophe *)
let literals = "déjà
  vu \
  again", {x|one
two|x}, '
'
let rec tag = function
  | [] -> []
  | s :: r -> (if s = "1" then "é
" else s) (* à *)
    :: tag r
let rec repeat n l = if n = 0 then l else repeat (n - 1) (tag l)
let () =
  let (a, b, c), words = literals, repeat 1000 (List.map string_of_int (List.init 100 succ)) in
  Printf.printf "%S %S %C %S %s %d\n" a b c (List.hd words) __FILE__ __LINE__
"#;

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

fn summary(files: &Files) -> (String, Files) {
    let sandbox = Sandbox::with(files);
    (sandbox.text("rewrite ."), sandbox.files("_reuse"))
}

#[test]
fn every_form_gets_the_reuses_of_a_clean_file_and_keeps_its_meaning() {
    let crlf = CLEAN.replace('\n', "\r\n");
    let directives = CLEAN.replace("let rec tag", "# 40 \"C:\\é dir\\a.mll\"\nlet rec tag");
    let directives = directives.replace("    :: tag r", "#7 \"b.ml\" 2\n    :: tag r");
    let expected = summary(&Files::one("main.ml", CLEAN)).0;
    for (form, bytes) in [
        ("CRLF", crlf.clone().into()),
        ("mixed line ends", CLEAN.replacen('\n', "\r\n", 7).into()),
        ("Latin-1", latin_1(CLEAN)),
        ("Latin-1 and CRLF", latin_1(&crlf)),
        ("tabs and form feeds", CLEAN.replace("  ", "\t").replace("\nlet rec", "\n\x0c\nlet rec").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("a zero byte in a string", CLEAN.replace("vu", "v\0u").into()),
        (
            "a carriage return in a string and a comment",
            CLEAN.replace("vu", "v\ru").replace(" à", "\rà").into(),
        ),
        ("directives", directives.clone().into()),
        ("directives, Latin-1 and CRLF", latin_1(&directives.replace('\n', "\r\n"))),
    ] {
        let original = Files::one("main.ml", bytes);
        let (said, mirror) = summary(&original);
        assert_eq!(said, expected, "{form}");
        let (after, before) = (build_and_measure(&mirror), build_and_measure(&original));
        after.0.agrees_with(&before.0).unwrap_or_else(|error| panic!("{form}: {error}"));
        assert!(after.1 < before.1 / 10.0, "{form}");
    }
}

#[test]
fn dune_builds_under_a_path_with_spaces_and_accents_beside_empty_files() {
    let stanza = "(executable (name main)\r\n (preprocessor_deps (source_tree .)) ; café\r\n \
                  (preprocess (action (run reuse-ml pp --project . %{input-file}))))\r\n";
    let files = Files::one("mon été/dune-project", "(lang dune 2.9)")
        .with("mon été/le cœur/dune", stanza)
        .with("mon été/le cœur/empty.ml", "")
        .with("mon été/le cœur/empty.mli", "")
        .with("mon été/le cœur/main.ml", format!("include Empty\n{BUMP}"));
    let sandbox = Sandbox::with(&files);
    let build =
        "cd 'mon été'; reuse-ml rewrite . -o '../à part'; dune build --root .; dune build --root '../à part'";
    process::succeed(&sandbox.shell(build)).unwrap();
    for root in ["mon été", "à part"] {
        let (finished, words) = sandbox.measure(&format!("{root}/_build/default/le cœur/main.exe"));
        assert_eq!(finished.text(), "105050 le cœur/main.ml 6\n");
        assert!(words < 3000.0, "{root}: {words}");
    }
}

#[test]
fn a_name_with_several_spellings_is_pointed_at_and_its_file_copied() {
    let accented = format!("let été = 0\n{BUMP}");
    for bytes in [latin_1(&accented), accented.into(), format!("let \\#lazy = 0\n{BUMP}").into()] {
        let sandbox = Sandbox::with(&Files::one("main.ml", &bytes));
        let finished = sandbox.run("rewrite .");
        assert!(finished.status.success());
        for part in ["line 1, characters 4-", "accented and raw names"] {
            assert!(finished.stderr.contains(part), "{}", finished.stderr);
        }
        assert_eq!(sandbox.files("_reuse").get("main.ml"), bytes);
    }
}

#[test]
fn a_form_that_ocaml_refuses_is_named_and_copied() {
    let utf_16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let marked = format!("\u{feff}{BUMP}");
    for (bytes, cause) in [
        (utf_16(&marked, u16::to_le_bytes), "UTF-16"),
        (utf_16(&marked, u16::to_be_bytes), "UTF-16"),
        (utf_16(BUMP, u16::to_le_bytes), "UTF-16"),
        (utf_16(BUMP, u16::to_be_bytes), "UTF-16"),
        (marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), "UTF-32"),
        (marked.clone().into(), "byte-order mark"),
        (BUMP.replace('\n', "\r").into(), "carriage return"),
        (BUMP.replace("rec bump", "rec\u{a0}bump").into(), "no-break space"),
        (BUMP.replace('"', "“").into(), "U+201C"),
        (format!("{BUMP}\x1a").into(), "0x1A"),
        (format!("#if OCAML_VERSION > (4, 0, 0)\n{BUMP}#endif\n").into(), "cppo"),
    ] {
        let sandbox = Sandbox::with(&Files::one("main.ml", &bytes));
        let finished = sandbox.run("rewrite .");
        assert!(finished.status.success() && finished.stderr.contains(cause), "{cause}: {}", finished.stderr);
        assert_eq!(sandbox.files("_reuse").get("main.ml"), bytes);
        assert!(!process::run(&sandbox.shell("ocamlc -c main.ml")).unwrap().status.success(), "{cause}");
    }
}
