//! A printer that goes wrong in one file costs only what rests on that file.

use super::{Cause, File, Input, Outcome, PASSES, attempts};
use crate::front::Unit;
use crate::front::ids::FileId;
use crate::front::syntax::Span;
use crate::report;
use crate::reuse::emit::Printed;
use crate::reuse::plan::Options;
use crate::rewrite::Overlap;
use std::sync::Arc;

const BUMP: &str = "let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r\n";

/// `Client` gains only through `Lib`, and `Other` by itself.
fn project() -> Input {
    let run = |path: &str| format!("let run n = List.length ({path}bump [ n; n ])\n");
    let texts = [("Lib", BUMP.into()), ("Client", run("Lib.")), ("Other", BUMP.to_owned() + &run(""))];
    let neighbours = Arc::new([("Lib".to_owned(), Some(0))].into_iter().collect());
    let part = |(index, (name, text)): (usize, (&str, String))| {
        let (path, implementation) = (format!("{}.ml", name.to_lowercase()), Some(FileId::of(index)));
        let unit = Unit { implementation, neighbours: Arc::clone(&neighbours), ..Unit::named(name.into()) };
        (File { path: path.clone().into(), name: path.into(), bytes: text.into() }, unit)
    };
    let (files, units) = texts.into_iter().enumerate().map(part).unzip();
    Input { files, units, ..Input::default() }
}

fn with_printer(input: &Input, spoil: impl Fn(Printed) -> Printed + Sync) -> Outcome<'_> {
    attempts::run(input, &Options::default(), PASSES, &|file, one| {
        if file == FileId::of(0) { spoil(one) } else { one }
    })
}

fn changed<'o>(outcome: &'o Outcome) -> Vec<&'o str> {
    outcome.changed().filter_map(|file| file.name.to_str()).collect()
}

fn warnings(outcome: &Outcome) -> String {
    report::faults(outcome).map(|(_, warning)| warning).collect()
}

#[test]
fn a_sound_printer_edits_all_three() {
    let input = project();
    let outcome = with_printer(&input, |printed| printed);
    assert_eq!(changed(&outcome), ["lib.ml", "client.ml", "other.ml"]);
    assert!(!outcome.has_faults());
}

#[test]
fn a_file_that_is_printed_wrongly_stays_with_its_clients_and_the_user_is_told() {
    type Spoil = fn(Vec<u8>) -> Printed;
    let spoilers: [(Cause, &str, Spoil); 2] = [
        (Cause::Syntax, "does not parse", |text| Ok(Some([&text[..], b" in ("].concat()))),
        (Cause::Overlap, "overlap", |_| Err(Overlap(Span::at(4)))),
    ];
    for (cause, words, spoil) in spoilers {
        let input = project();
        let outcome = with_printer(&input, |printed| printed?.map_or(Ok(None), spoil));
        assert_eq!(changed(&outcome), ["other.ml"]);
        assert_eq!(Vec::from_iter(outcome.setbacks.iter().map(|setback| setback.cause)), [cause]);
        let warnings = warnings(&outcome);
        assert!(warnings.starts_with("File \"lib.ml\"") && warnings.contains(words), "{warnings}");
    }
}

#[test]
fn faults_that_keep_coming_leave_every_file_and_the_message_says_so() {
    let input = project();
    let outcome = with_printer(&input, |_| Err(Overlap(Span::at(0))));
    assert_eq!(outcome.changed_files(), 0);
    assert!(warnings(&outcome).contains("every file is left unchanged"));
}
