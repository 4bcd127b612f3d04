//! The one way from a snippet to its snapshot.

use crate::pipeline::{self, Input};
use crate::reuse::plan::Options;

#[derive(Clone, Copy)]
pub enum Dump {
    Core,
    Plan,
}

/// Compares a snippet, as the module `A`, and its dump with `snapshots/NAME.snap` beside the test.
macro_rules! check {
    ($dump:ident, $name:literal, $code:literal) => {{
        use $crate::reuse::dump::snapshot::{Dump, with_dump};
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!($name, with_dump($code, Dump::$dump));
        });
    }};
}
pub(crate) use check;

/// The lines of `code` lose the indentation of its first.
pub fn with_dump(code: &str, dump: Dump) -> String {
    let text = code.trim_start();
    let text = text.replace(&format!("\n{}", code[..code.len() - text.len()].trim_matches('\n')), "\n");
    let input = Input::of_one(&text);
    let outcome = pipeline::run(&input, &Options::default());
    assert!(outcome.unparsed.is_empty() && !outcome.has_faults());
    let dump = match dump {
        Dump::Core => super::core(&outcome.program),
        Dump::Plan => super::plan(&outcome.program, &outcome.plan),
    };
    format!("{text}\n\n{dump}")
}
