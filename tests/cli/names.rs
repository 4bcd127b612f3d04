//! Names that are keywords to the parser and not to OCaml, and names that can't be told apart.

use crate::sandbox::{BUMP, Sandbox, assert_same_with_less, build_and_measure};
use crate::support::files::Files;

/// `WORD` is a variable, a function, a label, a field, a type, a type variable, a tag and a method.
const IMPLEMENTATION: &str = "
type 'WORD WORD = { mutable WORD : 'WORD }
type t = A of int WORD | B of [ `WORD ] * < WORD : int >
let rec bump = function [] -> [] | WORD :: r -> (WORD + 1) :: bump r
let rec repeat ~WORD l = if WORD = 0 then l else repeat ~WORD:(WORD - 1) (bump l)
let WORD f x = f x
let last WORD = match { WORD } with { WORD } -> WORD
let run () = WORD last (List.hd (repeat ~WORD:1000 (List.init 100 succ)))
";
const INTERFACE: &str = "
type 'WORD WORD = { mutable WORD : 'WORD }
val WORD : ('WORD -> int WORD) -> 'WORD -> int WORD
val repeat : WORD:int -> int list -> int list
val run : unit -> int
";

#[test]
fn a_word_of_oxcaml_is_a_name_in_every_place() {
    for word in ["stack_", "local_", "global_", "exclave_", "borrow_", "kind_", "kind_of_"] {
        let files = Files::one("a.ml", IMPLEMENTATION.replace("WORD", word))
            .with("a.mli", INTERFACE.replace("WORD", word))
            .with("main.ml", "let () = print_int (A.run ())");
        let sandbox = Sandbox::with(&files);
        sandbox.output("rewrite .");
        assert_same_with_less(build_and_measure(&sandbox.files("_reuse")), build_and_measure(&files));
    }
}

/// Only some of the supported compilers take this, so it is not built.
#[test]
fn effect_is_rewritten_as_any_other_name_is() {
    let rewritten = |word: &str| {
        let files = Files::one("a.ml", IMPLEMENTATION.replace("WORD", word));
        Sandbox::with(&files.with("a.mli", INTERFACE.replace("WORD", word))).text("diff . --stat")
    };
    assert_eq!(rewritten("effect"), rewritten("affect"));
}

#[test]
fn a_file_that_is_not_read_is_copied_with_the_reason() {
    for (item, reason) in [
        ("type r = { \\#items : int }", "accented and raw names"),
        ("type t = Café", "accented and raw names"),
        ("type t = { x : float#; y : int }", "OxCaml"),
        ("let f x = exclave_ stack_ (x, x)", "OxCaml"),
        ("let f a b c = a + b [@x] * c", "parentheses"),
    ] {
        let text = format!("{BUMP}{item}\n");
        let sandbox = Sandbox::with(&Files::one("main.ml", &text));
        let finished = sandbox.run("rewrite .");
        assert!(finished.status.success(), "{item}");
        assert!(
            finished.stderr.contains("line 6,") && finished.stderr.contains(reason),
            "{}",
            finished.stderr
        );
        assert_eq!(sandbox.files("_reuse").get("main.ml"), text.as_bytes());
    }
}
