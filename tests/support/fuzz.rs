//! What the tests of generated programs share: their settings, and where they leave a failure.

use super::files::Files;
use super::ocaml::Warning;
use super::tool::BINARY;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} is no number")))
}

/// `FUZZ_COUNT` seeds, from `FUZZ_SEED` on.
pub fn seeds(default_count: u64) -> Vec<u64> {
    let first = setting("FUZZ_SEED", 0);
    let seeds: Vec<_> = (first..first + setting("FUZZ_COUNT", default_count)).collect();
    assert!(!seeds.is_empty(), "there is nothing to check");
    seeds
}

/// The build that `REUSE_ML` names, or else this one.
pub fn tool() -> PathBuf {
    std::env::var_os("REUSE_ML").map_or(PathBuf::from(BINARY), PathBuf::from)
}

/// Replaces a folder under `target/tmp`, and gives its path.
pub fn save(name: &str, files: &Files) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    files.write(&folder);
    folder
}

/// An unused variable gets warning 26 or 27, depending on the rest of its pattern. Dune's dev profile
/// has both, so a change from one to the other adds nothing.
pub fn comparable(warnings: &BTreeSet<Warning>) -> BTreeSet<Warning> {
    let merged = warnings.iter().map(|Warning { place, kind }| Warning {
        place: place.clone(),
        kind: if kind.contains("[unused-var") { "an unused variable".into() } else { kind.clone() },
    });
    merged.collect()
}
