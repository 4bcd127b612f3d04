//! `diff`, `explain` and `report`, as a reviewer uses them.

mod brief;
mod browser;
mod causes;
mod diff;
mod hints;
mod left_out;
mod page;
mod questions;

use crate::sandbox::Sandbox;
use crate::support::process::Finished;
use serde_json::Value;

fn json(sandbox: &Sandbox, line: &str) -> Value {
    serde_json::from_slice(&sandbox.output(&format!("{line} --format json"))).unwrap()
}

/// One string field of each item in a list.
fn each<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[track_caller]
fn assert_error(finished: &Finished, mention: &str) {
    assert_eq!((finished.status.code(), finished.text()), (Some(2), String::new()), "{}", finished.stderr);
    assert!(finished.stderr.contains(mention), "`{mention}` is not in: {}", finished.stderr);
}
