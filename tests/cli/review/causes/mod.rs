//! For each cause: a program in which it blocks a reuse, and the change that its hint asks for, after
//! which the cell must be reused. `hints` has the causes that are the commonest of their reason.

mod sources;
mod uses;

use super::hints::{BUMP, allocation};

/// `cause` has the reason, and the cause's kind, name and place. `hint` is a part of the hint, and
/// `changes` follow it.
#[track_caller]
fn check(program: &str, cause: [&str; 4], hint: &str, changes: &[(&str, &str)]) {
    let declined = allocation(program, "--goal memory");
    let found = &declined["cause"];
    let parts = [&declined["reason"], &found["kind"], &found["name"], &found["place"]["excerpt"]];
    assert_eq!(parts.map(|part| part.as_str()), cause.map(Some), "{declined:#}");
    assert_eq!(found["caller"].is_string(), cause[0] == "callers", "{declined:#}");
    assert!(declined["hint"].as_str().unwrap().contains(hint), "{declined:#}");
    assert!(include_str!("../../../../docs/review.md").contains(&format!("`{}`", cause[1])));
    let changed = changes.iter().fold(program.to_owned(), |text, (old, new)| text.replace(old, new));
    let unlocked = allocation(&changed, "--goal memory");
    assert_eq!(unlocked["verdict"], "reused", "{unlocked:#}");
}

/// `rest` calls `bump`.
#[track_caller]
fn check_call(rest: &str, [kind, name, place]: [&str; 3], hint: &str, changes: &[(&str, &str)]) {
    check(&format!("{BUMP}{rest}"), ["callers", kind, name, place], hint, changes);
}
