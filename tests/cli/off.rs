//! `[@@reuse.off]` and `[@@@reuse.off]`: the text stays, and the rest of the project still gains.

use crate::sandbox::{Sandbox, assert_same_with_less, build_and_measure};
use crate::support::files::Files;

const START: &str = "\
let rec range a b = if a > b then [] else a :: range (a + 1) b
let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
let rec repeat n l = if n = 0 then l else repeat (n - 1) (bump l)
";

/// Each would be edited: for a reuse, a call of a variant, a form of Stdlib, or a cell made for a later reuse.
const EDITED: [&str; 5] = [
    "let rec f = function [] -> [] | x :: r -> (x * 2) :: f r",
    "let f l = repeat 2 (range 1 (List.length l))",
    "let f l = List.rev (List.map (fun x -> x + 1) l)",
    "let f l = let rec go a = function [] -> a | x :: r -> go (x :: a) r in go [] (go [] l)",
    "let f l = match l with [] -> [] | x :: _ -> [x; x]",
];

const MAIN: &str = "
let () = List.iter print_int (bump (f (range 1 5)))
let () = print_int (List.length (repeat 1000 (range 1 100)))
";

fn rewritten(files: &Files) -> Files {
    let sandbox = Sandbox::with(files);
    sandbox.output("rewrite . -o _out");
    sandbox.files("_out")
}

fn has_line(files: &Files, line: &str) -> bool {
    String::from_utf8_lossy(files.get("main.ml")).lines().any(|other| other == line)
}

#[test]
fn a_function_that_is_off_keeps_its_text_and_gets_no_copy() {
    for line in EDITED {
        let on = rewritten(&Files::one("main.ml", format!("{START}{line}{MAIN}")));
        assert!(!has_line(&on, line), "{line} is not edited anyway");
        for line in [format!("{line} [@@reuse.off]"), line.replacen("let", "let[@reuse.off]", 1)] {
            let files = Files::one("main.ml", format!("{START}{line}{MAIN}"));
            let off = rewritten(&files);
            let text = String::from_utf8_lossy(off.get("main.ml"));
            assert!(has_line(&off, &line) && text.matches("reuse.off").count() == 1, "{text}");
        }
    }
}

/// Each of these forms has reuses of its own, whatever it is given.
#[test]
fn what_tune_has_switched_off_calls_the_real_stdlib() {
    let main = "\
let twice x = [x; x]
let spread l = List.sort compare (List.concat_map twice l)
let () = List.iter print_int (List.stable_sort compare (spread [3; 1; 2]))
";
    let text = |tuning: &str| {
        let files = Files::one("main.ml", main).with("reuse-ml.yaml", format!("tuning: {{{tuning}}}"));
        String::from_utf8_lossy(rewritten(&files).get("main.ml")).into_owned()
    };
    assert!(
        text("Main.spread: off").contains("stable_sort_reuse")
            && text("Main: off").contains("concat_map_reuse")
    );
    assert_eq!(text("Main.spread: off, Main: off"), main);
}

#[test]
fn callers_still_reuse_what_a_function_that_is_off_has_read() {
    let main = "\
let rec sum = function [] -> 0 | x :: r -> x + sum r [@@reuse.off]
let () = let l = range 1 100 in print_int (sum l); print_int (sum (repeat 1000 l))
";
    let files = Files::one("main.ml", format!("{START}{main}"));
    assert_same_with_less(build_and_measure(&rewritten(&files)), build_and_measure(&files));
}

#[test]
fn the_floating_attribute_covers_the_rest_of_the_file() {
    let rest = format!("[@@@reuse.off]\nlet again = repeat\n{}{MAIN}", EDITED.join("\n"));
    let before = "let () = print_int (List.length (repeat 999 (range 1 100)))\n";
    let files = Files::one("main.ml", format!("{START}{before}{rest}"))
        .with("user.ml", "let size () = List.length (Main.again 3 (Main.range 1 3))");
    let output = rewritten(&files);
    assert!(output.get("main.ml").ends_with(rest.as_bytes()) && !has_line(&output, before.trim()));

    let whole = Files::one("main.ml", format!("[@@@reuse.off]\n{START}{before}"));
    assert_eq!(rewritten(&whole), whole);
}
