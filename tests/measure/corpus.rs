//! Each of our programs in `corpus/` prints the same when it is rewritten. `tests/outside.rs` has the
//! two that come from OCaml's testsuite.

use crate::support::files::children;
use crate::support::{ROOT, check_all};
use crate::{manifest, run};
use anyhow::ensure;
use serde_json::Value;
use std::path::Path;
use tempfile::TempDir;

#[test]
fn every_program_prints_the_same_under_both_goals() {
    let mut unlisted = children(&Path::new(ROOT).join("corpus"));
    unlisted.retain(|path| path.extension() == Some("ml".as_ref()));
    let mut lines = Vec::new();
    for program in manifest::corpus().unwrap() {
        let Some(small) = &program.small else { continue };
        let file = program.files().unwrap().remove(0);
        unlisted.retain(|path| *path != file);
        let name = file.file_name().unwrap().display();
        let line = |goal| {
            format!("profile corpus/{name} --goal {goal} --runs 1 --samples 0 --format json -- {{}} {small}")
        };
        lines.extend(["speed", "memory"].map(line));
    }
    assert!(unlisted.is_empty(), "{unlisted:?} have no small arguments in corpus.yaml");

    let shares = check_all(&lines, |line| {
        let folder = TempDir::new()?;
        std::os::unix::fs::symlink(Path::new(ROOT).join("corpus"), folder.path().join("corpus"))?;
        let finished = run(folder.path(), line, &[]);
        ensure!(finished.status.success(), "{}", finished.stderr);
        Ok(serde_json::from_slice::<Value>(&finished.stdout)?["reused_share"].as_f64().unwrap())
    });
    let reusing = shares.iter().filter(|&&share| share > 0.1).count();
    assert!(reusing > shares.len() / 2, "only {reusing} of {} runs reuse much", shares.len());
}
